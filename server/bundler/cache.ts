import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hashOf, isObject, PACKAGE_ROOT } from "../base/index.js";
import type { Build, Page, WidgetSource } from "./types.js";

const FORMAT = "v1";

/** A hash of a file's bytes or of the names in a folder; empty for what cannot be read. */
export function fingerprint(path: string): string {
  try {
    if (!statSync(path).isDirectory()) return hashOf(readFileSync(path));
    const names = readdirSync(path).filter((name) => !name.startsWith("."));
    return hashOf(names.sort().join("/"));
  } catch {
    return "";
  }
}

/** The last build of each widget. Make one for each load: it reads an input that widgets share only once. */
export class BuildCache {
  readonly #dir: string;
  readonly #fingerprints = new Map<string, string>();

  constructor(cacheDir: string) {
    this.#dir = join(cacheDir, "widgets", FORMAT);
  }

  /** The cached page, if none of its inputs has changed. A damaged entry is a miss. */
  read(source: WidgetSource): Page | undefined {
    try {
      const build = JSON.parse(readFileSync(this.#pathOf(source), "utf8")) as Build;
      const whole = typeof build.html === "string" && isObject(build.metadata);
      const fresh = Object.entries(build.inputs).every(([path, hash]) => this.#fingerprint(path) === hash);
      return whole && fresh ? build : undefined;
    } catch {
      return undefined;
    }
  }

  write(source: WidgetSource, build: Build): void {
    const path = this.#pathOf(source);
    const draft = `${path}.${process.pid}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, JSON.stringify(build));
    renameSync(draft, path);
  }

  // Two installations may share a cache, and each builds with its own kit and React.
  #pathOf(source: WidgetSource): string {
    return join(this.#dir, `${hashOf(`${PACKAGE_ROOT}\0${source.file}`, 32)}.json`);
  }

  #fingerprint(path: string): string {
    const hash = this.#fingerprints.get(path) ?? fingerprint(path);
    this.#fingerprints.set(path, hash);
    return hash;
  }
}
