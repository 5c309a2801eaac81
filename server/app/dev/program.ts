import { resolve } from "node:path";
import { type LoadOptions, loadSources, type Program } from "../../loader/index.js";
import { loadOptionsOf } from "../load-options.js";
import type { Settings } from "../settings.js";

/** Loads the sources again and again, reading anew only what may have changed and losing no tool to a broken save. */
export class ProgramReloader {
  readonly #apis: NonNullable<LoadOptions["apiCache"]> = new Map();
  readonly #listings = new Map<string, ReturnType<NonNullable<LoadOptions["listMcpTools"]>>>();
  #last: Program | undefined;

  async load(settings: Settings, changed: readonly string[]): Promise<Program> {
    // Any JSON or YAML file may be a part of a document, or its settings.
    if (changed.some((path) => /\.(json|ya?ml)$/i.test(path))) this.#apis.clear();
    const options = loadOptionsOf(settings);
    const loaded = await loadSources(settings.sources, {
      ...options,
      update: options.update && !this.#last,
      apiCache: this.#apis,
      listMcpTools: options.listMcpTools && this.#remembered(options.listMcpTools),
    });
    this.#last = this.#withLastGood(loaded);
    return this.#last;
  }

  #remembered(list: NonNullable<LoadOptions["listMcpTools"]>): typeof list {
    return (owner, server) => {
      const key = JSON.stringify(server);
      const listing = this.#listings.get(key) ?? list(owner, server);
      this.#listings.set(key, listing);
      listing.catch(() => this.#listings.delete(key));
      return listing;
    };
  }

  #withLastGood(loaded: Program): Program {
    const errors = loaded.problems.filter(({ severity }) => severity === "error");
    const broken = new Set(errors.flatMap(({ at }) => (at ? resolve(at.file) : [])));
    const present = new Set(loaded.tools.map(({ id }) => id));
    const kept = this.#last?.tools.filter(({ id, source }) => broken.has(source) && !present.has(id)) ?? [];
    return { ...loaded, tools: [...loaded.tools, ...kept] };
  }
}
