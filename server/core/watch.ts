import { basename, relative, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { isInside } from "../base/index.js";

/** Editors save in several steps. */
const SETTLE_MS = 40;

/** Watches files and folders, and reports each burst of changes once. */
export class Watcher {
  readonly #roots = new Set<string>();
  readonly #watchers: FSWatcher[] = [];
  readonly #skipped: readonly string[];
  readonly #onChange: (paths: string[]) => void;
  #changed = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(skipped: readonly string[], onChange: (paths: string[]) => void) {
    this.#skipped = skipped;
    this.#onChange = onChange;
  }

  /** Resolves once changes to the paths will be seen. */
  async add(paths: readonly string[]): Promise<void> {
    const { watch } = await import("chokidar");
    const ready: Promise<void>[] = [];
    for (const root of [...paths].sort((a, b) => a.length - b.length)) {
      if ([...this.#roots].some((known) => isInside(known, root) && !this.#ignores(known, root))) continue;
      this.#roots.add(root);
      const watcher = watch(root, {
        ignoreInitial: true,
        ignorePermissionErrors: true,
        ignored: (path) => this.#ignores(root, path),
      });
      // A watcher that cannot be set up costs a reload, and must not stop the server.
      watcher.on("all", (_event, path) => this.#note(path)).on("error", () => {});
      this.#watchers.push(watcher);
      ready.push(new Promise((resolve) => watcher.once("ready", resolve)));
    }
    await Promise.all(ready);
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await Promise.all(this.#watchers.map((watcher) => watcher.close()));
  }

  #ignores(root: string, path: string): boolean {
    if (!isInside(root, path)) return false;
    if (basename(path) === "gptserve.d.ts" || this.#skipped.some((dir) => isInside(dir, path) && !isInside(dir, root)))
      return true;
    return relative(root, path)
      .split(sep)
      .some((name) => name.startsWith(".") || name === "node_modules");
  }

  #note(path: string): void {
    this.#changed.add(path);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const paths = [...this.#changed];
      this.#changed = new Set();
      this.#onChange(paths);
    }, SETTLE_MS);
  }
}
