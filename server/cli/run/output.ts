import { writeFile } from "node:fs/promises";
import { stripVTControlCharacters } from "node:util";
import { formatBytes, GptserveError, messageOf } from "../../base/index.js";
import type { ToolResult } from "../../runtime/index.js";

/** Text from a model or a tool, without anything that could drive the terminal. */
export function terminalSafe(text: string): string {
  return stripVTControlCharacters(text).replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, "");
}

/** Writes to the file, or else to standard output. Files and pipes get the exact text or bytes. */
export async function writeResult({ text, media = [] }: ToolResult, file?: string): Promise<void> {
  const [first] = media;
  const bytes = first && Buffer.from(first.data, "base64");
  if (media.length > 1) console.error(`warning: the result holds ${media.length} files; only the first is written`);
  if (file && file !== "-")
    return writeFile(file, bytes ?? text).catch((error) => cannotWrite(file, "--output", error));
  if (!process.stdout.isTTY) return toStdout(bytes ?? withLineEnd(text));
  if (text || !bytes) await toStdout(withLineEnd(terminalSafe(text)));
  if (bytes)
    console.error(terminalSafe(`${first.mimeType}, ${formatBytes(bytes.length)}: save it with --output FILE.`));
}

export function cannotWrite(file: string, flag: string, error: unknown): never {
  throw new GptserveError("failed", `cannot be written: ${messageOf(error)}`, { at: { file }, fix: `Check ${flag}.` });
}

function withLineEnd(text: string): string {
  return text.endsWith("\n") ? text : `${text}\n`;
}

function toStdout(content: string | Buffer): Promise<void> {
  return new Promise((resolve) => process.stdout.write(content, () => resolve()));
}
