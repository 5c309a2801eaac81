import { GptserveError, type Problem, toProblem } from "../../base/index.js";
import { type Catalog, mayUse } from "../../core/index.js";
import type { LoadOptions, Program, Tool } from "../../loader/index.js";
import type { Registry } from "./registry.js";
import { type Finder, toTool, unknownTool } from "./tools.js";
import type { CodeTool } from "./types.js";

export interface CodeSource {
  readonly registry: Registry;
  /** The module, or a name in the working folder. */
  readonly file: string;
}

/** All that programs add to what the files hold. */
export class Code {
  readonly #sources: readonly CodeSource[];
  readonly #metadata: LoadOptions["metadata"];
  readonly #made = new WeakMap<CodeTool, { tool?: Tool; problems: Problem[] }>();
  readonly #own = new WeakSet<Tool>();
  #entries: Catalog["entries"] = new Map();
  /** Whether the program has changed since its tools were last taken. */
  hasChanged = false;

  constructor(sources: readonly CodeSource[], metadata: LoadOptions["metadata"]) {
    this.#sources = sources;
    this.#metadata = metadata;
    this.watch((uri) => {
      this.hasChanged ||= uri === undefined;
    });
  }

  get registries(): Registry[] {
    return this.#sources.map(({ registry }) => registry);
  }

  /** For a reference in a `.gpt` file. */
  readonly named = (name: string): Tool | undefined => {
    for (const { registry, file } of this.#sources) {
      const entry = registry.tools.get(name);
      if (entry) return this.#make(entry, file).tool;
    }
    return undefined;
  };

  /** `program` with the tools that are defined now, in place of those that it had. */
  addedTo(program: Program): Program {
    this.hasChanged = false;
    const made = this.#sources.flatMap(({ registry, file }) =>
      [...registry.tools.values()].map((entry) => this.#make(entry, file)),
    );
    return {
      ...program,
      tools: [...program.tools.filter((tool) => !this.#own.has(tool)), ...made.flatMap(({ tool }) => tool ?? [])],
      problems: [...new Set([...program.problems, ...made.flatMap(({ problems }) => problems)])],
    };
  }

  /** False if the files must be linked again: one of their tools lacks one of ours, or has one that is gone. */
  canReuse({ tools, problems }: Program): boolean {
    const linked = tools.flatMap(({ links }) => Object.values(links).flat());
    const isStale = linked.some(({ tool }) => this.#own.has(tool) && this.named(tool.name) !== tool);
    return !isStale && !problems.some(({ severity }) => severity === "error");
  }

  /** Sets what handlers can call. */
  serves(entries: Catalog["entries"]): void {
    this.#entries = entries;
  }

  /** Returns what ends the watch. */
  watch(watcher: (uri?: string) => void): () => void {
    for (const { registry } of this.#sources) registry.watchers.add(watcher);
    return () => {
      for (const { registry } of this.#sources) registry.watchers.delete(watcher);
    };
  }

  readonly #find: Finder = (name, caller) => {
    const entry = this.#entries.get(name);
    if (!entry) throw unknownTool(name, this.#entries.keys());
    if (mayUse(caller, entry.access)) return entry.tool;
    const scopes = entry.access?.length ? ` with the scope ${entry.access.join(" and ")}` : "";
    throw new GptserveError("refused", `"${name}" needs a sign-in${scopes}`);
  };

  #make(entry: CodeTool, source: string): { tool?: Tool; problems: Problem[] } {
    const known = this.#made.get(entry);
    if (known) return known;
    const made: { tool?: Tool; problems: Problem[] } = { problems: [] };
    this.#made.set(entry, made);
    try {
      made.tool = toTool(entry, { source, find: this.#find, metadata: this.#metadata, problems: made.problems });
      this.#own.add(made.tool);
    } catch (error) {
      const problem = toProblem(error);
      made.problems.push({
        ...problem,
        message: `the tool "${entry.definition.name}" cannot be loaded: ${problem.message}`,
      });
    }
    return made;
  }
}
