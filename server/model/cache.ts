import { createHash, randomUUID } from "node:crypto";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isObject, stringifyJson, tryParseJson } from "../base/index.js";
import type { Attached, ChatReply } from "./types.js";

export function replyFile(dir: string, key: unknown): string {
  return join(dir, "replies-v1", `${createHash("sha256").update(stringifyJson(key)).digest("hex")}.json`);
}

/** A damaged entry counts as none. A cached reply used no tokens, so it reports none. */
export async function cachedReply(file: string): Promise<ChatReply | undefined> {
  const entry = tryParseJson(await readFile(file, "utf8").catch(() => ""));
  if (!isObject(entry) || typeof entry.text !== "string" || !Array.isArray(entry.toolCalls)) return undefined;
  const attached = isAttached(entry.attached) ? entry.attached : undefined;
  return { text: entry.text, toolCalls: entry.toolCalls, attached, cached: true };
}

function isAttached(value: unknown): value is Attached {
  return isObject(value) && typeof value.origin === "string";
}

export async function keepReply(file: string, { text, toolCalls, attached }: ChatReply): Promise<void> {
  const draft = `${file}.${randomUUID()}`;
  try {
    await mkdir(dirname(file), { recursive: true, mode: 0o700 });
    await writeFile(draft, JSON.stringify({ text, toolCalls, attached }), { mode: 0o600 });
    await rename(draft, file);
  } catch {
    // A full or read-only cache must not cost a reply that was paid for.
  }
}
