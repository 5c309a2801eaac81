import { isUtf8 } from "node:buffer";
import { decodeCharset, lineAt, wideEncodingOf } from "../../../base/index.js";
import { damaged, unsupported } from "./problems.js";

interface Decoded {
  readonly text: string;
  readonly warning?: string;
}

const DECLARATIONS = [
  /<meta\s[^<>]*charset\s*=\s*["']?([\w-]+)/i,
  /^<\?xml[^>]*encoding=["']([\w-]+)/,
  /^(?:.*\n)?#.*coding[:=]\s*([\w-]+)/,
];
const SAMPLE_BYTES = 32 * 1024;

/** Text with LF line ends, whatever it was saved in. Throws when the bytes are not text. */
export async function decodeDocument(bytes: Buffer, file: string): Promise<Decoded> {
  const decoded = await decodeBytes(bytes);
  // Old editors pad a file with zero bytes or end it with Ctrl-Z.
  let end = decoded.text.length;
  while (end && "\0\x1a".includes(decoded.text.charAt(end - 1))) end--;
  const text = decoded.text.slice(0, end).replace(/\r\r?\n|\r/g, "\n");
  const sample = text.slice(0, SAMPLE_BYTES);
  const controls = sample.replace(/[^\p{Cc}]|[\s\x80-\x9f]/gu, "").replaceAll("\x1b", "").length;
  if (controls <= 1 + sample.length / 100) return { ...decoded, text: text.replaceAll("\0", "") };
  const type = await (await import("file-type")).fileTypeFromBuffer(bytes).catch(() => undefined);
  if (!type && /\.(pdf|docx|odt|rtf|txt|md|csv|html?)$/i.test(file)) throw damaged(file, "it holds binary data");
  throw unsupported(file, type?.mime ?? "binary data");
}

async function decodeBytes(all: Buffer): Promise<Decoded> {
  const wide = wideEncodingOf(all);
  if (wide) return { text: decodeCharset(all, wide) };
  const bytes = all.toString("hex", 0, 3) === "efbbbf" ? all.subarray(3) : all;
  if (isUtf8(bytes)) return { text: bytes.toString() };
  const { encodingExists } = (await import("iconv-lite")).default;
  const head = bytes.toString("latin1", 0, 4096);
  const declared = DECLARATIONS.map((pattern) => pattern.exec(head)?.[1]).find(Boolean);
  if (declared && !/^utf/i.test(declared) && encodingExists(declared)) {
    return { text: decodeCharset(bytes, superset(declared)) };
  }
  const start = bytes.findIndex((byte) => byte > 0x7f);
  const sample = bytes.subarray(Math.max(0, start - 1024), start + SAMPLE_BYTES);
  const wideCharacters = sample.toString().match(/[^\p{ASCII}]/gu) ?? [];
  if (wideCharacters.filter((character) => character === "\uFFFD").length <= wideCharacters.length / 4) {
    const text = bytes.toString();
    return {
      text,
      warning: `bytes that are not UTF-8 were replaced, from line ${lineAt(text, text.indexOf("\uFFFD"))}`,
    };
  }
  const charset = await guess(sample, encodingExists);
  return {
    text: decodeCharset(bytes, charset),
    warning: `the encoding was guessed to be ${charset}; if letters look wrong, save the file as UTF-8`,
  };
}

async function guess(sample: Buffer, isKnown: (charset: string) => boolean): Promise<string> {
  const latin = sample.toString("latin1");
  // Other scripts come in runs of high bytes; lone ones are accents.
  const inRuns = latin.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){3,}/g)?.join("").length ?? 0;
  const isLatin = inRuns < latin.replace(/\p{ASCII}/gu, "").length / 3;
  // Markup and English around a few foreign words would drown them.
  const words = latin.match(/[\x80-\xff][\x40-\xff]*/g)?.join(" ") ?? "";
  const matches = (await import("chardet")).analyse(isLatin ? sample : Buffer.from(` ${words} `, "latin1"));
  const candidates = matches
    .map(({ name, confidence }) => ({ name: superset(name), confidence }))
    .filter(({ name }) => isKnown(name) && !/^(utf|ascii)/i.test(name))
    .filter(({ name }) => /^(windows-125[0247]|iso-8859-2)$/i.test(name) === isLatin)
    .filter(({ name }) => !decodeCharset(sample, name).slice(1, -1).includes("\uFFFD"));
  const [best] = candidates;
  const western = candidates.find(({ name }) => name === "windows-1252");
  // A short sample says little, so the commonest code page wins unless another is clearly ahead.
  return !best || (western && best.confidence < western.confidence + 10) ? "windows-1252" : best.name;
}

/** Files labelled Latin-1 use the Windows additions, as browsers also assume. */
function superset(charset: string): string {
  return /^(iso-8859-1|latin-?1|(us-)?ascii)$/i.test(charset)
    ? "windows-1252"
    : charset.replace(/^iso-8859-9$/i, "windows-1254");
}
