// Most calls here block: a trip through the thread pool takes longer than reading a source does.
import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import {
  codeOf,
  type DecodedText,
  decodeText,
  displayPath,
  GptserveError,
  type LimitName,
  type Limits,
  messageOf,
  overLimit,
} from "../base/index.js";
import { DEFAULT_FILES } from "./names.js";

export async function readText(path: string, limit: LimitName, limits: Limits): Promise<DecodedText> {
  return decodeText(await readBytes(path, limit, limits), displayPath(path));
}

export async function readBytes(path: string, limit: LimitName, limits: Limits): Promise<Buffer> {
  const file = displayPath(path);
  try {
    const stats = statSync(path);
    if (stats.isDirectory())
      throw new GptserveError("invalid", "this is a folder", { at: { file }, fix: "Name a file." });
    if (stats.size > limits[limit]) throw overLimit("this file", limit, limits, { file });
    // A pipe may keep us waiting.
    return stats.isFile() ? readFileSync(path) : await readFile(path);
  } catch (error) {
    if (error instanceof GptserveError) throw error;
    const missing = codeOf(error) === "ENOENT";
    throw new GptserveError(missing ? "not_found" : "failed", missing ? "no such file or folder" : messageOf(error), {
      at: { file },
      fix: missing ? "Check the path." : undefined,
      cause: error,
    });
  }
}

export async function entryKind(path: string): Promise<"file" | "folder" | undefined> {
  try {
    const stats = statSync(path);
    return stats.isDirectory() ? "folder" : stats.isFile() ? "file" : undefined;
  } catch {
    return undefined;
  }
}

/** The file that a reference to `path` means: itself, or a folder's default file. */
export async function fileAt(path: string): Promise<string | undefined> {
  const kind = await entryKind(path);
  if (kind !== "folder") return kind && realpathSync.native(path);
  const names = readdirSync(path);
  const name = DEFAULT_FILES.map((wanted) => names.find((found) => found.toLowerCase() === wanted)).find(Boolean);
  return name && realpathSync.native(join(path, name));
}

/** Every file below `dir` that may be a source, in a stable order. Links are followed, each folder once. */
export async function candidatesIn(
  dir: string,
  onUnreadable: (dir: string, error: unknown) => void,
  seen: Set<string> = new Set(),
): Promise<string[]> {
  const real = realpathSync.native(dir);
  if (seen.has(real)) return [];
  seen.add(real);
  let entries: Dirent[] = [];
  try {
    entries = readdirSync(real, { withFileTypes: true });
  } catch (error) {
    onUnreadable(real, error);
  }
  const found: string[][] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const path = join(real, entry.name);
    const kind = entry.isFile() ? "file" : await entryKind(path);
    if (kind === "folder") found.push(await candidatesIn(path, onUnreadable, seen));
    else if (kind && /\.(gpt|json|ya?ml)$/i.test(entry.name)) found.push([realpathSync.native(path)]);
  }
  return found.flat();
}
