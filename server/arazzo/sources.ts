import { type GptserveError, pointerOf } from "../base/index.js";
import { type Entry, suggest } from "./entry.js";
import { parsePointer } from "./expression.js";
import type { Described, Target, Workflow } from "./types.js";

/** One of the `sourceDescriptions`: what it holds, or why it did not load. */
export interface Source extends Described {
  readonly url: string;
  readonly failure?: GptserveError;
}

const PREFIX = "$sourceDescriptions.";

/** Finds the operations and workflows that steps name. */
export class Sources {
  readonly #sources: ReadonlyMap<string, Source>;
  readonly #own: readonly Workflow[];

  constructor(sources: ReadonlyMap<string, Source>, own: readonly Workflow[]) {
    this.#sources = sources;
    this.#own = own;
  }

  byOperationId(entry: Entry): Target {
    const [source, id] = this.#split(entry);
    const searched = source ? [source] : [...this.#sources.values()];
    const all = searched.flatMap(({ targets }) => targets ?? []);
    const exact = all.filter(({ operation }) => operation.id === id);
    const [found, other] = exact.length > 0 ? exact : all.filter(({ name }) => name === id);
    if (found && other) throw entry.error(`several APIs have an operation "${id}"`, `Write ${PREFIX}NAME.${id}.`);
    if (found) return found;
    const ids = all.map(({ operation }) => operation.id);
    throw (
      searched.find(({ failure }) => failure)?.failure ?? entry.error(`there is no operation "${id}"`, suggest(id, ids))
    );
  }

  byOperationPath(entry: Entry): Target {
    const [, address = "", fragment] = /^([^#]*)#(.*)$/s.exec(entry.text()) ?? [];
    if (fragment === undefined) {
      throw entry.error(`"${entry.text()}" is not an operationPath`, `Write '{${PREFIX}NAME.url}#/paths/~1pets/get'.`);
    }
    const name = /^\{?\$sourceDescriptions\.(.*?)(?:\.url)?\}?$/.exec(address)?.[1];
    const all = [...this.#sources];
    const byUrl =
      all.find(([, { url }]) => url === address) ?? (address === "" && all.length === 1 ? all[0] : undefined);
    const { targets = [] } = this.#named(name ?? byUrl?.[0] ?? address, entry);
    const decoded = fragment.replace(/(?:%[\da-f]{2})+/gi, (run) =>
      Buffer.from(run.replaceAll("%", ""), "hex").toString(),
    );
    const [section, path, ...rest] = entry.placing(() => parsePointer(decoded));
    const method = rest.at(-1)?.toUpperCase();
    // Without a method it names a path, which is clear when that has one operation.
    const [found, other] = targets.filter(
      ({ operation }) =>
        section === "paths" && operation.path === path && (method ?? operation.method) === operation.method,
    );
    if (found && !other) return found;
    const pointers = targets.map(({ operation }) =>
      pointerOf(["paths", operation.path, operation.method.toLowerCase()]),
    );
    throw entry.error(`there is no operation at #${fragment}`, suggest(decoded, pointers));
  }

  byWorkflowId(entry: Entry): Workflow {
    const [source, id] = this.#split(entry);
    const all = source ? (source.workflows ?? []) : this.#own;
    const found = all.find((workflow) => workflow.id === id);
    if (found) return found;
    const ids = all.map((workflow) => workflow.id);
    throw entry.error(`there is no workflow "${id}"`, suggest(id, ids));
  }

  #split(entry: Entry): [Source | undefined, string] {
    const text = entry.text();
    if (!text.startsWith(PREFIX)) return [undefined, text];
    const rest = text.slice(PREFIX.length);
    const name = [...this.#sources.keys()].find((one) => rest.startsWith(`${one}.`)) ?? rest.split(".")[0] ?? "";
    return [this.#named(name, entry), rest.slice(name.length + 1)];
  }

  #named(name: string, entry: Entry): Source {
    const source = this.#sources.get(name);
    if (!source) throw entry.error(`there is no source description "${name}"`, suggest(name, this.#sources.keys()));
    if (source.failure) throw source.failure;
    return source;
  }
}
