import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hashOf, isObject, PACKAGE_ROOT } from "../../../base/index.js";
import { fingerprint } from "./fingerprint.js";
import type { Build, WidgetSource } from "./types.js";

const FORMAT = "v1";

/** Keeps the last build of each widget. Make one for each load: it reads an input that widgets share only once. */
export abstract class BuildStore {
  readonly #fingerprints = new Map<string, string>();

  /** The stored build, if none of its inputs has changed. A damaged entry is a miss. */
  read(source: WidgetSource): Build | undefined {
    try {
      const build = this.unpack(JSON.parse(readFileSync(this.pathOf(source), "utf8")), source);
      if (typeof build?.html !== "string" || typeof build.hash !== "string" || !isObject(build.metadata))
        return undefined;
      const fresh = Object.entries(build.inputs).every(([path, hash]) => this.#fingerprint(path) === hash);
      return fresh ? build : undefined;
    } catch {
      return undefined;
    }
  }

  write(source: WidgetSource, build: Build): void {
    const path = this.pathOf(source);
    const draft = `${path}.${process.pid}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, JSON.stringify(this.pack(build, source)));
    renameSync(draft, path);
  }

  abstract pathOf(source: WidgetSource): string;

  protected pack(build: Build, _source: WidgetSource): Build {
    return build;
  }

  protected unpack(stored: Build, _source: WidgetSource): Build | undefined {
    return stored;
  }

  #fingerprint(path: string): string {
    const hash = this.#fingerprints.get(path) ?? fingerprint(path);
    this.#fingerprints.set(path, hash);
    return hash;
  }
}

export class BuildCache extends BuildStore {
  readonly #dir: string;

  constructor(cacheDir: string) {
    super();
    this.#dir = join(cacheDir, "widgets", FORMAT);
  }

  // Two installations may share a cache, and each builds with its own kit and React.
  pathOf(source: WidgetSource): string {
    return join(this.#dir, `${hashOf(`${PACKAGE_ROOT}\0${source.file}`, 32)}.json`);
  }
}
