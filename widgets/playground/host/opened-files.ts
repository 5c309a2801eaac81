// The host's side of file entry points. Files stay in the page's memory.
import { type Fields, fieldsOf } from "../../kit/host/result.js";
import { createStore } from "../store.js";

interface OpenedFile {
  readonly name: string;
  readonly content: Blob;
  readonly etag: string;
  readonly savedUrl?: string;
}

const META_KEY = "openai/resource";

export const openedFiles = createStore<ReadonlyMap<string, OpenedFile>>(new Map());

function keep(uri: string, file: Omit<OpenedFile, "etag">): string {
  const etag = crypto.randomUUID();
  openedFiles.set(new Map(openedFiles.get()).set(uri, { ...file, etag }));
  return etag;
}

/** Gives the URI that the widget knows the file by. */
export function keepOpenedFile(file: File): string {
  const uri = `host-resource://${crypto.randomUUID()}`;
  keep(uri, { name: file.name, content: file });
  return uri;
}

/** Undefined for a URI that is the server's to answer. */
export async function readOpenedFile({ uri, _meta }: Fields): Promise<Fields | undefined> {
  const file = openedFiles.get().get(String(uri));
  if (!file) return undefined;
  const bytes = new Uint8Array(await file.content.arrayBuffer());
  const body =
    fieldsOf(fieldsOf(_meta)?.[META_KEY])?.representation === "text"
      ? { text: new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes) }
      : { blob: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) };
  return { contents: [{ uri, ...body, _meta: { [META_KEY]: { etag: file.etag, writable: true } } }] };
}

export function writeOpenedFile({ uri, text, blob, ifMatch }: Fields): Fields {
  const file = openedFiles.get().get(String(uri));
  if (!file) throw new Error("Only the file that opened the widget can be saved.");
  if (ifMatch !== undefined && ifMatch !== file.etag) return { outcome: "conflict", etag: file.etag };
  const data = typeof text === "string" ? text : Uint8Array.from(atob(String(blob)), (sign) => sign.charCodeAt(0));
  // Never a type that a browser would run at the playground's origin.
  const content = new Blob([data], { type: "application/octet-stream" });
  if (file.savedUrl) URL.revokeObjectURL(file.savedUrl);
  return { outcome: "saved", etag: keep(String(uri), { ...file, content, savedUrl: URL.createObjectURL(content) }) };
}
