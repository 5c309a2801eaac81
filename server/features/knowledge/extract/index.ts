import { type Limits, overLimit } from "../../../base/index.js";
import { decodeDocument } from "./decode.js";
import { readApart } from "./isolate.js";
import { empty, encrypted, unsupported } from "./problems.js";
import { readText } from "./text.js";
import type { Extracted, Section } from "./types.js";

export type { Extracted, Section } from "./types.js";

/** A document's text. The content decides its format; `name` only tells text formats apart. */
export async function extract(bytes: Buffer, name: string, limits: Limits): Promise<Extracted> {
  if (bytes.length > limits.maxDocumentBytes) throw overLimit("the file", "maxDocumentBytes", limits, { file: name });
  const { mediaType, title, sections: all, warnings } = await read(bytes, name, limits);
  const sections = all.map(cleanSection).filter(({ text }) => text.trim());
  if (!sections.length) throw empty(name);
  if (sections.reduce((sum, { text }) => sum + text.length, 0) > limits.maxUnpackedBytes) {
    throw overLimit("the text", "maxUnpackedBytes", limits, { file: name });
  }
  return { mediaType, ...(title && { title: clean(title) }), sections, ...(warnings?.length && { warnings }) };
}

function cleanSection({ text, heading, header, ...place }: Section): Section {
  return {
    text: clean(text),
    ...(heading && { heading: clean(heading) }),
    ...(header && { header: clean(header) }),
    ...place,
  };
}

/** Drops a terminal's colour codes, soft hyphens, and control characters, which a database may refuse. */
function clean(text: string): string {
  return text.replace(/\p{Cc}(?<![\t\n])(?:\[[\d;]*m)?|\u00ad/gu, (found) => (/\s/.test(found) ? " " : ""));
}

async function read(bytes: Buffer, file: string, limits: Limits): Promise<Extracted> {
  const head = bytes.toString("latin1", 0, 1024);
  if (/(^|\n)(\xEF\xBB\xBF)?%PDF-\d/.test(head) && (head.startsWith("%PDF") || bytes.includes("startxref"))) {
    return readApart({ format: "pdf", bytes, file, limits });
  }
  if (head.startsWith("PK\x03\x04")) return readApart({ format: "office", bytes, file, limits });
  if (/^(\xEF\xBB\xBF)?\s*\{\\rtf/.test(head)) return readApart({ format: "rtf", bytes, file, limits });
  if (head.startsWith("\xD0\xCF\x11\xE0")) {
    const isEncrypted = bytes.includes("EncryptedPackage", 0, "utf16le");
    throw isEncrypted ? encrypted(file) : unsupported(file, "an old Office file (.doc, .xls, .ppt)");
  }
  const { text, warning } = await decodeDocument(bytes, file);
  const result = await readText(text, file, limits);
  return { ...result, warnings: [...(warning ? [warning] : []), ...(result.warnings ?? [])] };
}
