import { isUtf8 } from "node:buffer";
import { decodeCharset, formatBytes, wideEncodingOf } from "../../base/index.js";
import type { ToolResult } from "../types.js";

const TEXT_TYPE = /^text\/|[/+](?:json|xml|yaml|x-yaml|x-ndjson|jsonl|javascript|x-www-form-urlencoded|graphql|sql)$/;

/** Output as a result: text where it is text, else the bytes intact under their media type. */
export async function resultOfBytes(bytes: Buffer, contentType = ""): Promise<ToolResult> {
  const declared = contentType.split(";")[0]?.trim().toLowerCase() ?? "";
  const charset = /;\s*charset="?([\w.:-]+)/i.exec(contentType)?.[1];
  const isUnknown = declared === "" || declared === "application/octet-stream";
  if (bytes.length === 0) return { text: "" };
  if (TEXT_TYPE.test(declared)) return { text: decodeCharset(bytes, charset ?? guessCharset(bytes)) };
  const looksLikeText = isUtf8(bytes) && !bytes.includes(0) && bytes.toString("latin1", 0, 5) !== "%PDF-";
  if (looksLikeText && !/^(?:image|audio|video)\/|pdf$/.test(declared)) {
    return { text: decodeCharset(bytes, "utf-8") };
  }
  const sniffed = isUnknown ? await sniff(bytes) : declared;
  const isWide = /^(?:fffe|feff)/.test(bytes.toString("hex", 0, 2));
  if (declared === "" && (isWide || (!sniffed && !hasControlBytes(bytes)))) {
    return { text: decodeCharset(bytes, guessCharset(bytes)) };
  }
  const mimeType = sniffed ?? "application/octet-stream";
  return { text: `[${mimeType}, ${formatBytes(bytes.length)}]`, media: [{ mimeType, data: bytes.toString("base64") }] };
}

function guessCharset(bytes: Buffer): string {
  return wideEncodingOf(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
}

function hasControlBytes(bytes: Buffer): boolean {
  return bytes.some((byte) => byte < 8 || (byte > 13 && byte < 27));
}

async function sniff(bytes: Buffer): Promise<string | undefined> {
  const { fileTypeFromBuffer } = await import("file-type");
  return (await fileTypeFromBuffer(bytes).catch(() => undefined))?.mime;
}
