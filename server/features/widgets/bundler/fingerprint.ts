import { readdirSync, readFileSync, statSync } from "node:fs";
import { hashOf } from "../../../base/index.js";

/** Where `gptserve build` puts pages, inside a widgets folder. */
export const PREBUILT_FOLDER = "_built";

export function isPackageFile(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path);
}

/** A hash of a file's bytes or of the names in a folder; empty for what cannot be read. */
export function fingerprint(path: string): string {
  try {
    if (!statSync(path).isDirectory()) return hashOf(readFileSync(path));
    const names = readdirSync(path).filter(
      (name) => !/^\.|^node_modules$|\.d\.ts$/.test(name) && name !== PREBUILT_FOLDER,
    );
    return hashOf(names.sort().join("/"));
  } catch {
    return "";
  }
}
