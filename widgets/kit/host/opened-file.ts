import { failure, fieldsOf } from "./result.js";
import type { Extensions } from "./types.js";

const META_KEY = "openai/resource";

export interface FileVersion {
  readonly content: string | Uint8Array;
  readonly etag: string | undefined;
  readonly writable: boolean;
}

export type SaveOutcome =
  | { readonly outcome: "saved" | "conflict" }
  | { readonly outcome: "too-large"; readonly maxBytes: number }
  | { readonly outcome: "error"; readonly error: string };

const tagOf = (etag: unknown): string | undefined => (typeof etag === "string" ? etag : undefined);

/** Asks for one representation, and converts the other if the host sends that. */
export async function readFile(request: Extensions, uri: string, as: "text" | "bytes"): Promise<FileVersion> {
  const representation = as === "text" ? "text" : "blob";
  const { contents } =
    fieldsOf(await request("resources/read", { uri, _meta: { [META_KEY]: { representation } } })) ?? {};
  const { text, blob, _meta } = (Array.isArray(contents) && fieldsOf(contents[0])) || {};
  const { etag, writable } = fieldsOf(fieldsOf(_meta)?.[META_KEY]) ?? {};
  const version = { etag: tagOf(etag), writable: writable === true };
  if (typeof text === "string") return { ...version, content: as === "text" ? text : new TextEncoder().encode(text) };
  if (typeof blob !== "string") throw new Error("The host sent no content for the file.");
  const bytes = Uint8Array.from(atob(blob), (character) => character.charCodeAt(0));
  // Strict, and keeping a byte order mark, so that saving the text again changes nothing else in the file.
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return { ...version, content: as === "text" ? decoder.decode(bytes) : bytes };
}

export async function writeFile(
  request: Extensions,
  uri: string,
  content: string | Uint8Array,
  ifMatch: string | undefined,
): Promise<SaveOutcome & { readonly etag?: string }> {
  const body =
    typeof content === "string"
      ? { text: content }
      : { blob: btoa(Array.from(content, (byte) => String.fromCharCode(byte)).join("")) };
  try {
    const reply = await request("openai/resources/write", { uri, ...body, ...(ifMatch && { ifMatch }) });
    const { outcome, etag, maxBytes } = fieldsOf(reply) ?? {};
    if (outcome === "saved" || outcome === "conflict") return { outcome, etag: tagOf(etag) };
    if (outcome === "too-large") return { outcome, maxBytes: Number(maxBytes) };
    throw new Error("The host did not say that it saved the file.");
  } catch (error) {
    return { outcome: "error", error: String(failure(error).error) };
  }
}
