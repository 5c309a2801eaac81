import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { hashOf, type Logger, messageOf, PACKAGE_ROOT } from "../base/index.js";

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

function shim(entry: string): string {
  return `#!/bin/sh\nexec ${quoted(process.execPath)} ${quoted(join(PACKAGE_ROOT, "dist/server", entry))} "$@"\n`;
}

/** The programs that tools written for gptscript expect to find, by name. */
const SCRIPTS: Readonly<Record<string, string>> = {
  gptscript: shim("cli/gptscript.js"),
  knowledge: shim("features/knowledge/cli/shim.js"),
};

/** A folder of programs that lead back to us. */
export class Shims {
  readonly #dir: string;
  readonly #log: Logger;
  #hasWarned = false;

  constructor(cacheDir: string, log: Logger) {
    // Named by content, as several installations may share the cache.
    this.#dir = join(cacheDir, "shims", hashOf(JSON.stringify(SCRIPTS), 16));
    this.#log = log;
  }

  /** The variables that put them before `path`. They are looked for each time, as a cache may be emptied. */
  variables(path = "/usr/bin:/bin"): Record<string, string> {
    try {
      for (const [name, script] of Object.entries(SCRIPTS)) this.#ensure(join(this.#dir, name), script);
      return { PATH: this.#dir + delimiter + path, GPTSCRIPT_BIN: join(this.#dir, "gptscript") };
    } catch (error) {
      if (!this.#hasWarned)
        this.#log.warn(`commands will find no gptscript or knowledge: ${messageOf(error)}. Check --cache-dir.`);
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
