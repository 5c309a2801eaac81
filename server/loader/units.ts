import { isUtf8 } from "node:buffer";
import { basename, extname } from "node:path";
import { decodeText, displayPath, GptserveError, overLimit, type Problem } from "../base/index.js";
import { looksLikeOpenApi, looksLikeOverlay } from "../openapi/index.js";
import { ApiDocument } from "./api-document.js";
import { apiUnit } from "./api-unit.js";
import { gptUnit, plainTool } from "./gpt-unit.js";
import { withMcpTools } from "./mcp-tools.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import { Overlays } from "./overlays.js";
import { isUrl } from "./remote/address.js";
import { Remotes } from "./remote/remotes.js";
import type { Unit } from "./tool.js";

/** Reads each file once, and tells its format from its content. */
export class Units {
  readonly remotes: Remotes;
  readonly overlays: Overlays;
  readonly #options: LoadOptions;
  readonly #units = new Map<string, Promise<Unit>>();

  constructor(options: LoadOptions) {
    this.#options = options;
    this.remotes = new Remotes(options);
    this.overlays = new Overlays(this.remotes);
  }

  get(file: string, given: SourceOptions = {}): Promise<Unit> {
    const location = this.overlays.documentFor(file);
    const source = this.overlays.optionsFor(location, given);
    const unit = this.#units.get(location) ?? this.#read(location, { ...this.#options.defaults, ...source });
    this.#units.set(location, unit);
    return unit;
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

  async #read(location: string, source: SourceOptions): Promise<Unit> {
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

  async #interpret(location: string, extension: string, bytes: Buffer, source: SourceOptions): Promise<Unit> {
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
