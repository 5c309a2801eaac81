import { statSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { decodeText, displayPath, GptserveError, toProblem } from "../base/index.js";
import { extendedBy, looksLikeOpenApi, looksLikeOverlay, type OverlaySource } from "../openapi/index.js";
import { entryKind } from "./files.js";
import type { SourceOptions } from "./options.js";
import { isUrl } from "./remote/address.js";
import type { Remotes } from "./remote/remotes.js";

/** A larger file is nearly always a document, which is not read twice just to learn that. */
const MAX_PEEKED_BYTES = 2 ** 20;

/** A document, and the overlays that lead to it, in the order in which they apply. */
export interface Extension {
  readonly document: string;
  readonly overlays: readonly string[];
}

/**
 * An overlay that is a source stands for the document that it extends. That document then has it wherever it is
 * used, so that a folder with both does not also serve the operations unchanged.
 */
export class Overlays {
  readonly #remotes: Remotes;
  /** By overlay. */
  readonly #documents = new Map<string, string>();
  /** By document. */
  readonly #options = new Map<string, SourceOptions>();
  readonly #listed = new Set<string>();
  readonly #withoutDocument = new Set<string>();

  constructor(remotes: Remotes) {
    this.#remotes = remotes;
  }

  /** Looks at the files of the sources, each with the options that are given for it alone, before any is loaded. */
  async survey(files: readonly (readonly [string, SourceOptions])[], sources: readonly SourceOptions[]): Promise<void> {
    for (const path of sources.flatMap(({ overlays = [] }) => overlays)) this.#listed.add(await real(path));
    for (const [file, options] of files) {
      if (this.#documents.has(file) || (this.#listed.has(file) && Object.keys(options).length === 0)) continue;
      this.#remotes.setAccess(file, options);
      // Its fault is reported when it is loaded.
      const found = await this.#peek(file).catch(() => undefined);
      if (!found || !(await this.#isDocument(found.document))) continue;
      const known = this.#options.get(found.document) ?? files.find(([other]) => other === found.document)?.[1] ?? {};
      // With another base URL, say, it is a second API.
      if (differ(known, options)) continue;
      const overlays = [...(known.overlays ?? []), ...found.overlays, ...(options.overlays ?? [])];
      this.#options.set(found.document, { ...known, ...options, overlays });
      this.#documents.set(file, found.document);
    }
  }

  documentFor(location: string): string {
    return this.#documents.get(location) ?? location;
  }

  optionsFor(document: string, given: SourceOptions): SourceOptions {
    return { ...given, ...this.#options.get(document) };
  }

  /** Whether some source has it under `overlays`. */
  isListed(location: string): boolean {
    return this.#listed.has(location);
  }

  lacksExtends(location: string): boolean {
    return this.#withoutDocument.has(location);
  }

  /** Follows `extends`, which may lead to another overlay first. */
  async follow(location: string, text: string, later: readonly string[] = []): Promise<Extension> {
    const extended = await extendedBy({ location: displayPath(location), text });
    if (!extended) {
      this.#withoutDocument.add(location);
      throw new GptserveError("invalid", "this overlay does not say which document it changes", {
        at: { file: displayPath(location), line: 1 },
        fix: 'Add "extends: DOCUMENT", or list it under the "overlays" of a source in gptserve.yaml.',
      });
    }
    const { target, at } = extended;
    const overlays = [location, ...later];
    const document = await this.#locate(target, location).catch((error: unknown) => {
      const { message, fix } = toProblem(error);
      throw new GptserveError("not_found", message, { at, fix, cause: error });
    });
    if (overlays.includes(document)) throw new GptserveError("invalid", "this overlay extends itself", { at });
    const next = await this.#overlayText(document);
    return next === undefined ? { document, overlays } : this.follow(document, next, overlays);
  }

  async read(source: SourceOptions): Promise<OverlaySource[]> {
    const locations = new Set<string>();
    for (const overlay of source.overlays ?? []) {
      locations.add(this.#remotes.holds(overlay) ? overlay : await this.#locate(overlay, "", source));
    }
    return Promise.all(
      [...locations].map(async (location) => ({
        location: displayPath(location),
        text: await this.#text(location),
        isRemote: Boolean(this.#remotes.placeOf(location).remoteRoot),
      })),
    );
  }

  async #locate(target: string, from: string, source?: SourceOptions): Promise<string> {
    const found = await this.#remotes.locate(target, from, source);
    if (found && (isUrl(found) || (await entryKind(found)) === "file")) return real(found);
    const name = from ? target.split("?")[0] : displayPath(target.split("?")[0] ?? "");
    throw new GptserveError("not_found", `there is no ${from ? "file" : "overlay"} "${name}"`, {
      fix: "Check the path or address.",
    });
  }

  async #isDocument(location: string): Promise<boolean> {
    const size = isUrl(location) ? 0 : statSync(location).size;
    return size > MAX_PEEKED_BYTES || this.#text(location).then(looksLikeOpenApi, () => true);
  }

  async #peek(file: string): Promise<Extension | undefined> {
    const text = await this.#overlayText(file);
    return text === undefined ? undefined : this.follow(file, text);
  }

  async #overlayText(location: string): Promise<string | undefined> {
    if (/\.gpt$/i.test(location) || (!isUrl(location) && statSync(location).size > MAX_PEEKED_BYTES)) return undefined;
    const bytes = await this.#remotes.read(location, "maxOpenapiBytes");
    const text = bytes.length > MAX_PEEKED_BYTES ? "" : decodeText(bytes, displayPath(location)).text;
    return looksLikeOverlay(text) ? text : undefined;
  }

  async #text(location: string): Promise<string> {
    return decodeText(await this.#remotes.read(location, "maxOpenapiBytes"), displayPath(location)).text;
  }
}

const real = (path: string): Promise<string> => realpath(path).catch(() => path);

function differ(a: SourceOptions, b: SourceOptions): boolean {
  const theirs = new Map(Object.entries(b));
  return Object.entries(a).some(
    ([key, value]) =>
      !["source", "overlays"].includes(key) &&
      theirs.has(key) &&
      JSON.stringify(theirs.get(key)) !== JSON.stringify(value),
  );
}
