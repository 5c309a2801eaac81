import { resolve } from "node:path";
import type { Load } from "../../core/index.js";
import type { LoadOptions, Program, Tool } from "../../loader/index.js";

/** Loads the sources again and again, reading anew only what may have changed and losing no tool to a broken save. */
export class ProgramReloader {
  readonly #apis: NonNullable<LoadOptions["apiCache"]> = new Map();
  readonly #listings = new Map<string, ReturnType<NonNullable<LoadOptions["listMcpTools"]>>>();
  #last: Program | undefined;

  noteChanges(changed: readonly string[]): void {
    // Any JSON or YAML file may be a part of a document, or its settings.
    if (changed.some((path) => /\.(json|ya?ml)$/i.test(path))) this.#apis.clear();
  }

  async load(options: LoadOptions, next: Load): Promise<Program> {
    const loaded = await next({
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
    const filesOf = (tool: Tool): string[] => [tool.source, ...((tool.kind === "operation" && tool.overlays) || [])];
    const kept =
      this.#last?.tools.filter((tool) => !present.has(tool.id) && filesOf(tool).some((file) => broken.has(file))) ?? [];
    return { ...loaded, tools: [...loaded.tools, ...kept] };
  }
}
