import { isUtf8 } from "node:buffer";
import { basename, extname } from "node:path";
import { decodeText, displayPath, GptserveError, overLimit, type Problem } from "../base/index.js";
import { hasRootKey, looksLikeOpenApi, looksLikeOverlay } from "../openapi/index.js";
import { ApiDocument } from "./api-document.js";
import { apiUnit } from "./api-unit.js";
import { gptUnit, plainTool } from "./gpt-unit.js";
import { withMcpTools } from "./mcp-tools.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import { Overlays } from "./overlays.js";
import { isUrl } from "./remote/address.js";
import { Remotes } from "./remote/remotes.js";
import type { Unit } from "./tool.js";
import type { ArazzoFile, Documents } from "./workflow-sources.js";

/** Reads each file once, and tells its format from its content. */
export class Units {
  readonly remotes: Remotes;
  readonly overlays: Overlays;
  /** The files that the sources name or hold, each with its source's settings. */
  readonly sources = new Map<string, SourceOptions>();
  readonly #options: LoadOptions;
  readonly #units = new Map<string, Promise<Unit>>();

  constructor(options: LoadOptions, shared?: Pick<Units, "remotes" | "overlays">) {
    this.#options = options;
    this.remotes = shared?.remotes ?? new Remotes(options);
    this.overlays = shared?.overlays ?? new Overlays(this.remotes);
  }

  get(file: string, given: SourceOptions = {}): Promise<Unit> {
    const location = this.overlays.documentFor(file);
    const source = this.overlays.optionsFor(location, given);
    const unit =
      this.#units.get(location) ??
      this.#read(location, { ...this.#options.defaults, ...source }).then((read) => this.#withWorkflows(read));
    this.#units.set(location, unit);
    return unit;
  }

  async #withWorkflows(unit: Unit | ArazzoFile): Promise<Unit> {
    if (!("text" in unit)) return unit;
    const { workflowUnit } = await import("./workflow-unit.js");
    // A workflow's copy of a document has settings of its own, so it must not take the served one's place in a cache.
    const apart = new Units({ ...this.#options, apiCache: undefined, defaults: undefined }, this);
    const documents: Documents = {
      remotes: this.remotes,
      overlays: this.overlays,
      sources: this.sources,
      served: (location, source) => this.get(location, source),
      read: (location, source) => apart.#read(location, source),
    };
    return this.#placed(await workflowUnit(unit, documents, this.#options));
  }

  /** The TypeScript tool of that name. A remote file cannot name one, as they are not its author's. */
  functionUnit(name: string, from: Unit): Unit | undefined {
    const tool = this.#options.functionNamed?.(name);
    if (!tool || isUrl(from.location) || this.remotes.placeOf(from.location).remoteRoot) return undefined;
    return { location: tool.source, format: "gpt", tools: [{ tool, references: [] }], problems: [] };
  }

  async ofGpt(location: string, text: string): Promise<Unit> {
    return withMcpTools(this.#placed(gptUnit(location, text, this.#options)), this.#options);
  }

  #placed(unit: Unit): Unit {
    const place = this.remotes.placeOf(unit.location);
    if (place.remoteRoot) for (const { tool } of unit.tools) Object.assign(tool, place);
    return unit;
  }

  async #read(location: string, source: SourceOptions): Promise<Unit | ArazzoFile> {
    this.remotes.setAccess(location, source);
    const extension = extname(isUrl(location) ? new URL(location).pathname : location).toLowerCase();
    const bytes = await this.remotes.read(location, extension === ".gpt" ? "maxGptBytes" : "maxOpenapiBytes");
    const unit = await this.#interpret(location, extension, bytes, source);
    return { ...this.#placed(unit), problems: [...encodingWarnings(location, bytes), ...unit.problems] };
  }

  /** An overlay that is not among the sources, or is a second use of its document, gives tools of its own. */
  async #ofOverlay(location: string, text: string, source: SourceOptions): Promise<Unit> {
    const { document, overlays } = await this.overlays.follow(location, text);
    const unit = await this.#read(document, { ...source, overlays: [...overlays, ...(source.overlays ?? [])] });
    if (unit.format !== "openapi") {
      throw new GptserveError(
        "invalid",
        `this overlay extends ${displayPath(document)}, which is not an OpenAPI document`,
        {
          at: { file: displayPath(location) },
        },
      );
    }
    for (const { tool } of unit.tools) Object.assign(tool, { id: `${location}:${tool.name}` });
    return unit;
  }

  async #interpret(
    location: string,
    extension: string,
    bytes: Buffer,
    source: SourceOptions,
  ): Promise<Unit | ArazzoFile> {
    const overlays = await this.overlays.read(source);
    const document = new ApiDocument(location, bytes, source, this.#options, this.remotes, overlays);
    const known = await document.fromCache();
    if (known) return apiUnit(known, source, this.#options);
    const { text } = decodeText(bytes, displayPath(location));
    // A prompt may well hold a line that starts with "openapi:", so in a .gpt file only the opening counts.
    const mayBeApi =
      extension !== ".gpt" || /^(?:\s*(?:#.*|---)\n)*\s*(?:\{|(?:openapi|swagger):)/.test(text.slice(0, 4096));
    if (mayBeApi && looksLikeOpenApi(text)) return apiUnit(await document.compile(text), source, this.#options);
    if (extension !== ".gpt" && looksLikeOverlay(text)) return this.#ofOverlay(location, text, source);
    if (extension !== ".gpt" && /arazzo["']?\s*:/.test(text) && hasRootKey(text, ["arazzo"])) {
      return { location, format: "arazzo", tools: [], problems: [], text, source };
    }
    if (extension === ".gpt" || extension === "") {
      const { limits } = this.#options;
      if (text.length > limits.maxGptBytes)
        throw overLimit("this file", "maxGptBytes", limits, { file: displayPath(location) });
      return this.ofGpt(location, text);
    }
    const tool = { ...plainTool(location, basename(location)), kind: "text" as const, text };
    return { location, format: "text", tools: [{ tool, references: [] }], problems: [] };
  }
}

function encodingWarnings(location: string, bytes: Buffer): Problem[] {
  const guessedAtLine = !isUtf8(bytes) && decodeText(bytes, location).guessedAtLine;
  if (!guessedAtLine) return [];
  const at = { file: displayPath(location), line: guessedAtLine };
  const fix = "If it is in another code page, save it as UTF-8.";
  return [{ severity: "warning", message: "this file is not UTF-8, and was read as Windows-1252", at, fix }];
}
