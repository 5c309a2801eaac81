import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText, displayPath } from "../../../../base/index.js";
import { fingerprint, isPackageFile } from "../fingerprint.js";

const require = createRequire(import.meta.url);
const here = dirname(fileURLToPath(import.meta.url));

/** What a page depends on besides its sources. */
const TOOLCHAIN: readonly string[] = [
  ...readdirSync(here).flatMap((name) => (name.endsWith(".js") ? join(here, name) : [])),
  require.resolve("vite/package.json"),
  require.resolve("zod/package.json"),
];

/** Records what one build reads. A file is fingerprinted first, so a save during the build is not missed. */
export class Inputs {
  readonly fingerprints: Record<string, string> = Object.fromEntries(
    TOOLCHAIN.map((path) => [path, fingerprint(path)]),
  );

  add(file: string): void {
    this.fingerprints[file] ??= fingerprint(file);
    // A new neighbour can change what an import or a glob resolves to.
    if (!isPackageFile(file)) this.fingerprints[dirname(file)] ??= fingerprint(dirname(file));
  }

  readText(file: string): string {
    this.add(file);
    return decodeText(readFileSync(file), displayPath(file)).text;
  }
}
