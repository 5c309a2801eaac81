import { decodeText, type Limits, overLimit } from "../../base/index.js";
import type { Extracted } from "./types.js";

export type { Extracted, Section } from "./types.js";

export async function extract(bytes: Buffer, name: string, limits: Limits): Promise<Extracted> {
  if (bytes.length > limits.maxDocumentBytes) throw overLimit("the file", "maxDocumentBytes", limits, { file: name });
  if (bytes.subarray(0, 1024).includes("%PDF-")) return (await import("./pdf.js")).readPdf(bytes, name);
  const { text } = decodeText(bytes, name);
  if (/\.md$/i.test(name)) return (await import("./markdown.js")).readMarkdown(text);
  return { mediaType: "text/plain", sections: [{ text }] };
}
