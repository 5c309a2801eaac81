import { realpath } from "node:fs/promises";
import { type Arazzo, type Described, readArazzo, type Target } from "../arazzo/index.js";
import { decodeText, displayPath, GptserveError, type Problem, portableName } from "../base/index.js";
import { chooser, isReadOnly } from "./choice.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import type { Overlays } from "./overlays.js";
import { isUrl } from "./remote/address.js";
import type { Remotes } from "./remote/remotes.js";
import type { Unit, Unlinked } from "./tool.js";

/** An Arazzo file before its workflows are read. */
export interface ArazzoFile extends Unit {
  readonly text: string;
  readonly source: SourceOptions;
}

/** How an Arazzo file reaches the files that it names. */
export interface Documents {
  readonly remotes: Remotes;
  readonly overlays: Overlays;
  readonly sources: ReadonlyMap<string, SourceOptions>;
  /** The file as it is served. */
  served(location: string, source: SourceOptions): Promise<Unit>;
  /** A copy that only workflows use. */
  read(location: string, source: SourceOptions): Promise<Unit | ArazzoFile>;
}

/** An operation that steps may name. */
export interface Used {
  readonly unit: Unit;
  readonly entry: Unlinked;
  /** The settings of its source rule it out. */
  readonly isLeftOut: boolean;
}

const isArazzoFile = (unit: Unit): unit is ArazzoFile => "text" in unit;

const INHERITED = ["baseUrl", "headers", "parameters", "auth", "overlays"] as const;
const CREDENTIALS = ["headers", "parameters", "auth"] as const;

/** Loads what one Arazzo file's `sourceDescriptions` lead to. */
export class WorkflowSources {
  readonly problems: Problem[] = [];
  readonly #root: ArazzoFile;
  readonly #documents: Documents;
  readonly #load: LoadOptions;
  readonly #used = new Map<Target, Used>();
  readonly #described = new Map<string, Described | "being read">();
  /** The one document that got the credentials of the Arazzo file's source. */
  #signed: string | undefined;

  constructor(root: ArazzoFile, documents: Documents, load: LoadOptions) {
    this.#root = root;
    this.#documents = documents;
    this.#load = load;
  }

  toolsOf(targets: readonly Target[]): Map<Target, Used> {
    return new Map(targets.flatMap((target) => [this.#used.get(target) ?? []].flat().map((used) => [target, used])));
  }

  async read({ location, text, source }: ArazzoFile): Promise<Arazzo> {
    this.#described.set(location, "being read");
    const arazzo = await readArazzo(
      { location, text },
      {
        limits: this.#load.limits,
        read: async (other) => {
          const bytes = await this.#documents.remotes.read(await this.#locate(other, location), "maxOpenapiBytes");
          return decodeText(bytes, displayPath(other)).text;
        },
        open: async (url) => this.#open(await this.#locate(url, location, source), location, source),
      },
    );
    this.#described.set(location, arazzo);
    this.problems.push(...arazzo.problems);
    return arazzo;
  }

  async #locate(url: string, from: string, source?: SourceOptions): Promise<string> {
    const found = await this.#documents.remotes.locate(url, from, source);
    if (!found) throw new GptserveError("not_found", "the server has no such file", { fix: "Check the address." });
    return this.#documents.overlays.documentFor(isUrl(found) ? found : await realpath(found).catch(() => found));
  }

  async #open(location: string, from: string, outer: SourceOptions): Promise<Described> {
    const known = this.#described.get(location);
    if (known === "being read") {
      throw new GptserveError("invalid", "it leads back to this file", { fix: "Put such workflows in one file." });
    }
    if (known) return known;
    const { sources, overlays, served, read } = this.#documents;
    const listed = sources.get(location);
    const own = overlays.optionsFor(location, listed ?? {});
    const settings = { ...this.#load.defaults, ...own };
    const inherited = INHERITED.filter((key) => outer[key] !== undefined && own[key] === undefined);
    const added = inherited.filter((key) => outer[key] !== settings[key]);
    const { only, except, readOnly, ...source } = {
      ...settings,
      ...Object.fromEntries(added.map((key) => [key, outer[key]])),
    };
    const isAsServed = listed && added.length === 0 && !only && !except && !readOnly;
    const copy = isAsServed && !(await this.#mayBeArazzo(location)) ? served : read;
    const unit = await copy(location, source);
    if (isArazzoFile(unit)) return this.read(unit);
    if (unit.format !== "openapi") throw new GptserveError("invalid", "it is neither an OpenAPI nor an Arazzo file");
    if (CREDENTIALS.some((key) => added.includes(key))) this.#allowCredentials(location, from, source);
    // A folder's `only` chooses among the workflows too, and so does not rule out their steps.
    const chooses = chooser({ only: only === this.#root.source.only ? undefined : only, except });
    const targets = unit.tools.flatMap((entry): Target[] => {
      const { tool } = entry;
      if (tool.kind !== "operation") return [];
      const target = { operation: tool.operation, name: tool.name, schema: () => tool.validationSchema() };
      const isLeftOut = !chooses(tool, portableName(tool.name)) || (readOnly === true && !isReadOnly(tool));
      this.#used.set(target, { unit, entry, isLeftOut });
      return [target];
    });
    // A step may name one that did not load, and the owner should learn why. A source reports its own.
    if (!listed) this.problems.push(...unit.problems, ...unit.tools.flatMap(({ failure }) => failure ?? []));
    this.#described.set(location, { targets });
    return { targets };
  }

  /** Only a served OpenAPI document is shared: two Arazzo files that name each other would wait for ever. */
  async #mayBeArazzo(location: string): Promise<boolean> {
    const bytes = await this.#documents.remotes.read(location, "maxOpenapiBytes");
    return bytes.includes("arazzo");
  }

  #allowCredentials(location: string, from: string, { baseUrl }: SourceOptions): void {
    this.#signed ??= location;
    if (this.#signed !== location) {
      throw new GptserveError("refused", "the credentials of an Arazzo file's source go to only one API", {
        fix: "List each OpenAPI document as a source with its own credentials.",
      });
    }
    // A stranger's file would otherwise choose who gets the owner's credentials.
    if (!baseUrl && this.#documents.remotes.placeOf(from).remoteRoot) {
      throw new GptserveError("refused", "a remote Arazzo file cannot choose the API that gets your credentials", {
        fix: "Confirm the API's address as baseUrl in gptserve.yaml.",
      });
    }
  }
}
