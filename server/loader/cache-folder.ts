import { createHash } from "node:crypto";
import { access, constants, mkdir, readdir, readFile, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { OWNER_ONLY, writeWhole } from "./remote/store.js";

const MAX_FILES = 64;
const MAX_BYTES = 256 * 1024 * 1024;
const CHECKSUM_BYTES = 32;

const checksumOf = (bytes: Uint8Array): Buffer => createHash("sha256").update(bytes).digest();

/** Values that can be made again, one a file. Any number of processes may share it, and no fault in it is an error. */
export class CacheFolder<Value> {
  readonly #dir: string;

  constructor(dir: string) {
    this.#dir = dir;
  }

  /** Undefined when the file is missing or damaged. */
  async read(name: string): Promise<Value | undefined> {
    const path = join(this.#dir, name);
    try {
      const bytes = await readFile(path);
      const content = bytes.subarray(CHECKSUM_BYTES);
      if (!checksumOf(content).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      utimes(path, new Date(), new Date()).catch(() => {});
      return deserialize(content);
    } catch {
      return undefined;
    }
  }

  /** Returns the value, and a way to copy it. It is not made at all when the folder cannot be written to. */
  async write(name: string, make: () => Promise<Value>): Promise<{ value: Value; copy(): Value } | undefined> {
    try {
      await mkdir(this.#dir, { recursive: true, mode: 0o700 });
      await access(this.#dir, constants.W_OK);
      const value = await make();
      const content = serialize(value);
      await writeWhole(join(this.#dir, name), Buffer.concat([checksumOf(content), content]), OWNER_ONLY);
      await this.#prune();
      return { value, copy: () => deserialize(content) };
    } catch {
      return undefined;
    }
  }

  /** Removes the files that were used longest ago, drafts left by a crash among them. */
  async #prune(): Promise<void> {
    const files: { path: string; size: number; mtimeMs: number }[] = [];
    for (const name of await readdir(this.#dir)) {
      const path = join(this.#dir, name);
      const stats = await stat(path).catch(() => undefined);
      if (stats?.isFile()) files.push({ path, size: stats.size, mtimeMs: stats.mtimeMs });
    }
    let total = 0;
    for (const [index, { path, size }] of files.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
      total += size;
      if (index >= MAX_FILES || (index > 0 && total > MAX_BYTES)) await rm(path, { force: true });
    }
  }
}
