import { realpathSync, statSync } from "node:fs";
import { basename } from "node:path";
import {
  displayPath,
  GptserveError,
  hashOf,
  isInside,
  type Logger,
  messageOf,
  portableName,
} from "../../base/index.js";
import { privatePaths, Watcher } from "../../core/index.js";
import type { Settings } from "../settings.js";
import type { Knowledge } from "./datasets/knowledge.js";
import type { FileResult } from "./datasets/types.js";

/** Keeps a dataset the same as a folder. */
export class FolderSync {
  readonly folder: string;
  /** The same at each start, and different for two folders of one name. */
  readonly dataset: string;
  readonly #log: Logger;
  readonly #private: readonly string[];
  readonly #stopped = new AbortController();
  /** By file, so that each sync does not repeat them. */
  #complaints = new Map<string, string>();
  #watcher: Watcher | undefined;
  #latest: Promise<void> = Promise.resolve();
  #isQueued = false;

  constructor(folder: string, settings: Settings, log: Logger) {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw new GptserveError("not_found", "no such folder", {
        at: { file: displayPath(folder) },
        fix: "--knowledge takes a folder, or the name of a dataset.",
      });
    }
    this.folder = realpathSync(folder);
    this.dataset = `${
      portableName(basename(this.folder))
        .replace(/^[_-]+/, "")
        .slice(0, 40) || "folder"
    }-${hashOf(this.folder, 8)}`;
    this.#private = privatePaths(settings).concat(settings.workspace ?? []);
    this.#log = log;
  }

  /** Resolves once the folder has been read for the first time. */
  start(knowledge: Knowledge): Promise<void> {
    this.#latest = this.#watch(knowledge).catch((error: unknown) => this.#report(error));
    return this.#queue(knowledge);
  }

  async close(): Promise<void> {
    this.#stopped.abort();
    await this.#latest;
    await this.#watcher?.close();
  }

  async #watch(knowledge: Knowledge): Promise<void> {
    this.#watcher = new Watcher(this.#private, () => void this.#queue(knowledge));
    await this.#watcher.add([this.folder]);
  }

  /** One sync at a time, and one more for all that changes meanwhile. */
  #queue(knowledge: Knowledge): Promise<void> {
    if (this.#isQueued) return this.#latest;
    this.#isQueued = true;
    this.#latest = this.#latest.then(async () => {
      this.#isQueued = false;
      if (!this.#stopped.signal.aborted) await this.#sync(knowledge).catch((error: unknown) => this.#report(error));
    });
    return this.#latest;
  }

  async #sync(knowledge: Knowledge): Promise<void> {
    const hidden = this.#private.map(realIfPresent).filter((path) => !isInside(path, this.folder));
    const results = await knowledge.ingest(this.dataset, [this.folder], {
      recursive: true,
      signal: this.#stopped.signal,
      // Every caller can read what is ingested, so neither a link nor our own files may add to it.
      mayRead: (path) => isInside(this.folder, path) && !hidden.some((own) => isInside(own, path)),
    });
    this.#announce(results);
  }

  #announce(results: readonly FileResult[]): void {
    const before = this.#complaints;
    this.#complaints = new Map();
    for (const { source, status, reason, warnings } of results) {
      const complaint = reason ? `${status}: ${reason}` : warnings?.join("; ");
      if (!complaint) continue;
      this.#complaints.set(source, complaint);
      if (before.get(source) !== complaint) this.#log.warn(`knowledge: ${displayPath(source)} ${complaint}`);
    }
    const counts = ["added", "updated", "removed"].flatMap((status) => {
      const { length } = results.filter((result) => result.status === status);
      return length > 0 ? `${length} ${status}` : [];
    });
    if (counts.length > 0) this.#log.info(`knowledge: dataset ${this.dataset}: ${counts.join(", ")}`);
  }

  #report(error: unknown): void {
    if (this.#stopped.signal.aborted) return;
    this.#log.error(`knowledge: ${displayPath(this.folder)} is not in sync: ${messageOf(error)}`);
  }
}

function realIfPresent(path: string): string {
  return statSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : path;
}
