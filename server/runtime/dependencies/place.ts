import { cp, mkdir, mkdtemp, readdir, realpath, rm, stat, symlink } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { codeOf } from "../../base/index.js";

const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
const filling = new Map<string, Promise<string>>();

/**
 * The folder in `home` that `fill` completed, now or earlier. A venv cannot be moved, so each attempt gets a folder
 * of its own, and a link that is made last marks the finished one.
 */
export function filledOnce(home: string, fill: (dir: string) => Promise<void>): Promise<string> {
  const place = filling.get(home) ?? findOrFill(home, fill).finally(() => filling.delete(home));
  filling.set(home, place);
  return place;
}

async function findOrFill(home: string, fill: (dir: string) => Promise<void>): Promise<string> {
  const ready = join(home, "ready");
  const found = await realpath(ready).catch(() => undefined);
  if (found) return found;
  await mkdir(home, { recursive: true });
  await removeAbandoned(home);
  const dir = await realpath(await mkdtemp(join(home, "install-")));
  try {
    await fill(dir);
    await symlink(basename(dir), ready);
  } catch (error) {
    await rm(dir, { recursive: true, force: true });
    // Another program that shares the cache may have finished first.
    if (codeOf(error) !== "EEXIST") throw error;
  }
  return realpath(ready);
}

/** Removes what crashed attempts left, and a link whose folder was deleted. */
async function removeAbandoned(home: string): Promise<void> {
  for (const name of await readdir(home)) {
    const changed = (await stat(join(home, name)).catch(() => undefined))?.mtimeMs ?? 0;
    if (Date.now() - changed > ABANDONED_AFTER_MS) await rm(join(home, name), { recursive: true, force: true });
  }
}

export async function copyFolder(from: string, to: string): Promise<void> {
  await mkdir(dirname(to), { recursive: true });
  await cp(from, to, { recursive: true, verbatimSymlinks: true, filter: (path) => basename(path) !== ".git" });
}
