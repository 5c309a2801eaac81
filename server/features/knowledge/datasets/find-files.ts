import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { codeOf, isInside, messageOf } from "../../../base/index.js";
import type { FileResult, IngestOptions } from "./types.js";

export interface FoundFiles {
  /** `named`: the user named this very file, so that it may not be skipped in silence. */
  readonly files: readonly { readonly path: string; readonly named: boolean }[];
  readonly failures: readonly FileResult[];
  /** Whether a file that is no longer found would have been, had it still been there. */
  covers(path: string): boolean;
}

export async function findFiles(
  paths: readonly string[],
  { recursive, ignoreExtensions = [], mayRead }: IngestOptions,
): Promise<FoundFiles> {
  const files = new Map<string, boolean>();
  const failures: FileResult[] = [];
  const folders = new Set<string>();
  const roots: string[] = [];
  const endings = ignoreExtensions
    .filter(Boolean)
    .map((extension) => extension.trim().toLowerCase().replace(/^\.?/, "."));

  async function visit(path: string, named: boolean): Promise<void> {
    try {
      const real = await realpath(path);
      if (mayRead && !mayRead(real)) throw new Error("it is outside the workspace, or private");
      const entry = await stat(real);
      if (!entry.isDirectory()) {
        if (!entry.isFile()) throw new Error("it is neither a file nor a folder");
        if (!endings.some((ending) => path.toLowerCase().endsWith(ending))) files.set(path, named);
      } else if ((named || recursive) && !folders.has(real)) {
        folders.add(real);
        const names = (await readdir(path)).filter((name) => !/^(?:\.|~\$|node_modules$)/.test(name));
        if (named) roots.push(path);
        for (const name of names.sort()) await visit(join(path, name), false);
      }
    } catch (error) {
      const isGone = codeOf(error) === "ENOENT";
      if (named || !isGone)
        failures.push({ source: path, status: "failed", reason: isGone ? "no such file or folder" : messageOf(error) });
    }
  }

  for (const path of paths) await visit(await realpath(path).catch(() => resolve(path)), true);
  return {
    files: [...files].map(([path, named]) => ({ path, named })),
    failures,
    covers: (path) =>
      roots.some((root) => (recursive ? isInside(root, path) : dirname(path) === root)) &&
      // What could not be looked at may well still be there.
      !failures.some(({ source }) => isInside(source, path)),
  };
}
