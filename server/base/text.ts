import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { GptserveError } from "./errors.js";

const require = createRequire(import.meta.url);

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Decodes bytes in a named character set, or as UTF-8 when the name is unknown. */
export function decodeCharset(bytes: Uint8Array, charset: string): string {
  const buffer = asBuffer(bytes);
  if (/^utf-?8$/i.test(charset)) return buffer.toString("utf8").replace(/^\uFEFF/, "");
  // Node 20's TextDecoder reads Windows-1252 as Latin-1, which loses curly quotes and the euro sign.
  const iconv = require("iconv-lite") as typeof import("iconv-lite");
  return iconv.encodingExists(charset) ? iconv.decode(buffer, charset) : buffer.toString("utf8");
}

/** The wide encoding that a byte-order mark or a pattern of zero bytes shows, if any. */
export function wideEncodingOf(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be";
  const sample = bytes.subarray(0, 1024);
  let [even, odd] = [0, 0];
  sample.forEach((byte, index) => {
    if (byte !== 0) return;
    if (index % 2) odd++;
    else even++;
  });
  if (odd > sample.length / 5 && even <= odd / 20) return "utf-16le";
  if (even > sample.length / 5 && odd <= even / 20) return "utf-16be";
  return undefined;
}

export interface DecodedText {
  /** Without a byte-order mark, and with LF line ends. */
  readonly text: string;
  /** The first line whose meaning rests on the guess that the file is Windows-1252. */
  readonly guessedAtLine?: number;
}

/** Reads a text file as people save it. Throws when it is not text. */
export function decodeText(bytes: Uint8Array, file: string): DecodedText {
  const wide = wideEncodingOf(bytes);
  const charset = wide ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const decoded = decodeCharset(hasUtf8Mark ? bytes.subarray(3) : bytes, charset);
  const text = decoded.includes("\r") ? decoded.replace(/\r\n?/g, "\n") : decoded;
  // Bytes are searched many times as fast as a string with wide characters.
  if (wide ? text.includes("\0") : asBuffer(bytes).includes(0)) {
    throw new GptserveError("invalid", "this is not a text file: it holds a zero byte", {
      at: { file, line: lineAt(text, text.indexOf("\0")) },
      fix: "Save it as UTF-8 text.",
    });
  }
  if (charset !== "windows-1252") return { text };
  return { text, guessedAtLine: lineAt(text, text.search(/[^\0-\x7f]/)) };
}

/** The line, counted from 1, that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** `text` cut to `length` characters, ending in an ellipsis when something was left out. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, Math.max(0, length - 1)).replace(/[\uD800-\uDBFF]$/, "")}…`;
}
