import { readdir, readFile, realpath, stat } from "node:fs/promises";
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
    const stats = await stat(path);
    if (stats.isDirectory())
      throw new GptserveError("invalid", "this is a folder", { at: { file }, fix: "Name a file." });
    if (stats.size > limits[limit]) throw overLimit("this file", limit, limits, { file });
    return await readFile(path);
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
  const stats = await stat(path).catch(() => undefined);
  return stats?.isDirectory() ? "folder" : stats?.isFile() ? "file" : undefined;
}

/** The file that a reference to `path` means: itself, or a folder's default file. */
export async function fileAt(path: string): Promise<string | undefined> {
  const kind = await entryKind(path);
  if (kind !== "folder") return kind && realpath(path);
  const names = await readdir(path);
  const name = DEFAULT_FILES.map((wanted) => names.find((found) => found.toLowerCase() === wanted)).find(Boolean);
  return name && realpath(join(path, name));
}

/** Every file below `dir` that may be a source, in a stable order. Links are followed, each folder once. */
export async function candidatesIn(
  dir: string,
  onUnreadable: (dir: string, error: unknown) => void,
  seen: Set<string> = new Set(),
): Promise<string[]> {
  const real = await realpath(dir);
  if (seen.has(real)) return [];
  seen.add(real);
  const entries = await readdir(real, { withFileTypes: true }).catch(
    (error: unknown) => void onUnreadable(real, error),
  );
  const found: string[][] = [];
  for (const entry of (entries ?? []).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const path = join(real, entry.name);
    const kind = entry.isFile() ? "file" : await entryKind(path);
    if (kind === "folder") found.push(await candidatesIn(path, onUnreadable, seen));
    else if (kind && /\.(gpt|json|ya?ml)$/i.test(entry.name)) found.push([await realpath(path)]);
  }
  return found.flat();
}
