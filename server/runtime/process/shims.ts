import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { hashOf, type Logger, messageOf, PACKAGE_ROOT } from "../../base/index.js";
import type { RuntimeOptions } from "../types.js";

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Tools written for gptscript expect to find it. */
const GPTSCRIPT = join(PACKAGE_ROOT, "dist/server/cli/gptscript.js");

export type ShimOptions = Pick<RuntimeOptions, "cacheDir" | "log" | "shims">;

/** A folder of programs that lead back to us. */
export class Shims {
  readonly #dir: string;
  readonly #scripts: ReadonlyMap<string, string>;
  readonly #log: Logger;
  #hasWarned = false;

  constructor({ cacheDir, log, shims }: ShimOptions) {
    const scripts = Object.entries({ gptscript: GPTSCRIPT, ...shims?.() }).map(
      ([name, entry]) => [name, `#!/bin/sh\nexec ${quoted(process.execPath)} ${quoted(entry)} "$@"\n`] as const,
    );
    // Named by content, as several installations may share the cache.
    this.#dir = join(cacheDir, "shims", hashOf(JSON.stringify(scripts), 16));
    this.#scripts = new Map(scripts.map(([name, script]) => [join(this.#dir, name), script]));
    this.#log = log;
  }

  /** The variables that put them before `path`. They are looked for each time, as a cache may be emptied. */
  variables(path = "/usr/bin:/bin"): Record<string, string> {
    try {
      for (const [file, script] of this.#scripts) this.#ensure(file, script);
      return { PATH: this.#dir + delimiter + path, GPTSCRIPT_BIN: `${this.#dir}/gptscript` };
    } catch (error) {
      const names = [...this.#scripts.keys()].map((file) => basename(file)).join(" or ");
      if (!this.#hasWarned) this.#log.warn(`commands will find no ${names}: ${messageOf(error)}. Check --cache-dir.`);
      this.#hasWarned = true;
      return {};
    }
  }

  #ensure(file: string, script: string): void {
    if (existsSync(file)) return;
    mkdirSync(this.#dir, { recursive: true, mode: 0o700 });
    const draft = `${file}.${randomUUID()}`;
    writeFileSync(draft, script, { mode: 0o755 });
    renameSync(draft, file);
  }
}
