import { randomUUID } from "node:crypto";
import { constants, type Stats } from "node:fs";
import { lstat, mkdir, open, readdir, realpath, rename, rm, utimes, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

/** What tells one state of a file from the next. `path` is relative to the workspace, with "/". */
export interface FileVersion {
  readonly path: string;
  readonly size: number;
  readonly modifiedAt: number;
}

export interface ScannedFile extends FileVersion {
  /** Also moves on when a file is renamed, or copied with its old date. */
  readonly touchedAt: number;
}

const SETTINGS_FILE = /^gptserve\.ya?ml$/i;
const nothing = (): undefined => undefined;

function isPlainFile(stats: Stats | undefined): stats is Stats {
  return stats?.isFile() === true && stats.nlink === 1;
}

/** The plain files of a workspace, nearest first, among its first `maxEntries` entries. */
export async function scan(
  workspace: string,
  maxEntries: number,
  privateDirs: readonly string[],
): Promise<{ files: ScannedFile[]; isWhole: boolean }> {
  const files: ScannedFile[] = [];
  const root = await realpath(workspace).catch(nothing);
  if (!root) return { files, isWhole: true };
  const closed = await Promise.all(privateDirs.map((dir) => realpath(dir).catch(nothing)));
  const folders = [""];
  let left = maxEntries;
  for (const folder of folders) {
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
    const visible = entries.filter(({ name }) => !name.startsWith(".") && !SETTINGS_FILE.test(name));
    await Promise.all(
      visible.slice(0, left).map(async (entry) => {
        const path = folder + entry.name;
        if (entry.name === "node_modules" || closed.includes(join(root, path))) return;
        if (entry.isDirectory()) return void folders.push(`${path}/`);
        const stats = await lstat(join(root, path)).catch(nothing);
        if (isPlainFile(stats))
          files.push({ path, size: stats.size, modifiedAt: Math.round(stats.mtimeMs), touchedAt: stats.ctimeMs });
      }),
    );
    left -= visible.length;
    if (left < 0) break;
  }
  return { files: files.sort((a, b) => (a.path < b.path ? -1 : 1)), isWhole: left >= 0 };
}

/** At most the scanned size is read. Nothing, if the file has since gone or become a link. */
export async function readScanned(workspace: string, { path, size }: FileVersion): Promise<Buffer | undefined> {
  if (!(await reachFolder(workspace, path, false))) return undefined;
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  const file = await open(join(workspace, path), flags).catch(nothing);
  try {
    if (!file || !isPlainFile(await file.stat())) return undefined;
    const { buffer, bytesRead } = await file.read(Buffer.alloc(size), 0, size, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file?.close();
  }
}

/** Writes a stored file, unless the workspace has it as new or newer, or has something else in its place. */
export async function putBack(
  workspace: string,
  { path, modifiedAt }: FileVersion,
  load: () => Promise<Buffer | undefined>,
): Promise<void> {
  const target = join(workspace, path);
  const present = await lstat(target).catch(nothing);
  if (present && (!present.isFile() || Math.round(present.mtimeMs) >= modifiedAt)) return;
  await mkdir(workspace, { recursive: true, mode: 0o700 });
  const content = (await reachFolder(workspace, path, true)) && (await load());
  if (!content) return;
  const draft = join(dirname(target), `.${randomUUID()}`);
  try {
    await writeFile(draft, content, { flag: "wx" });
    await utimes(draft, modifiedAt / 1000, modifiedAt / 1000);
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Removes a file that a run has removed elsewhere, unless it was written again since. */
export async function takeAway(workspace: string, { path, modifiedAt }: FileVersion): Promise<void> {
  const target = join(workspace, path);
  const present = (await reachFolder(workspace, path, false)) ? await lstat(target).catch(nothing) : undefined;
  if (present?.isFile() && Math.round(present.mtimeMs) < modifiedAt) await rm(target, { force: true });
}

/** Whether only real folders lead to `path`, so that it cannot lie outside the workspace. */
async function reachFolder(workspace: string, path: string, create: boolean): Promise<boolean> {
  let folder = workspace;
  for (const part of path.split("/").slice(0, -1)) {
    folder = join(folder, part);
    if (create) await mkdir(folder).catch(nothing);
    if (!(await lstat(folder).catch(nothing))?.isDirectory()) return false;
  }
  return true;
}
