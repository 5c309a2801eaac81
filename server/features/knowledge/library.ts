import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, isAbsolute } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, GptserveError, messageOf, untilAborted } from "../../base/index.js";
import type { App } from "../../core/index.js";
import type { Settings } from "../settings.js";
import type { Knowledge } from "./datasets/knowledge.js";
import type { Passage } from "./datasets/types.js";
import { FolderSync } from "./folder-sync.js";

/** Hosts give up on a call after about a minute. */
const FIRST_SYNC_WAIT_MS = 40_000;
/** Opening the store and the readers would hold up a client that connects at once. */
const HEAD_START_MS = 300;
const FETCH_CHARACTERS = 40_000;
const PARTIAL = "The documents are still being read, so some are missing from these results.";

export interface Cited extends Passage {
  readonly url: string;
}

export interface Original {
  readonly name: string;
  readonly mediaType: string;
  readonly bytes: Buffer;
}

/** The folders and datasets of `--knowledge`, and the signed URLs of their documents. */
export class Library {
  readonly #settings: Settings;
  readonly #app: App;
  readonly #folders: readonly FolderSync[];
  readonly #named: readonly string[];
  #knowledge: Promise<Knowledge> | undefined;
  #firstSync: Promise<unknown> | undefined;
  #isSynced = false;
  #key: string | undefined;

  constructor(app: App<Settings>) {
    const { settings } = app;
    this.#settings = settings;
    this.#app = app;
    const folders = settings.knowledge.filter(isAbsolute).map((path) => new FolderSync(path, settings, app.log));
    this.#folders = [...new Map(folders.map((sync) => [sync.dataset, sync])).values()];
    this.#named = settings.knowledge.filter((name) => !isAbsolute(name));
  }

  /** Fails if a dataset that was named does not exist. */
  async check(): Promise<void> {
    if (this.#named.length === 0) return;
    const known = (await (await this.#open()).listDatasets()).map(({ id }) => id);
    const unknown = this.#named.find((name) => !known.includes(name));
    if (unknown === undefined) return;
    const others = known.length > 0 ? `These datasets exist: ${known.join(", ")}.` : "There are no datasets yet.";
    throw new GptserveError("not_found", `--knowledge "${unknown}" is neither a folder nor a dataset`, {
      fix: `${others} Check the name and --data-dir.`,
    });
  }

  /** Begins to read the folders, in the background. */
  start(delayMs: number = HEAD_START_MS): void {
    if (this.#folders.length === 0) return;
    this.#firstSync ??= sleep(delayMs)
      .then(() => this.#open())
      .then((knowledge) => Promise.all(this.#folders.map((sync) => sync.start(knowledge))))
      .catch((error: unknown) => this.#app.log.error(`knowledge: ${messageOf(error)}`))
      .finally(() => {
        this.#isSynced = true;
      });
  }

  async close(): Promise<void> {
    const closeAll = (): Promise<unknown> => Promise.all(this.#folders.map((sync) => sync.close()));
    await Promise.all([closeAll(), this.#firstSync]);
    // A folder whose sync had not begun has set up its watcher since.
    await closeAll();
  }

  async search(query: string, signal: AbortSignal): Promise<{ passages: Cited[]; note?: string }> {
    const note = (await this.#untilSynced(signal)) ? undefined : PARTIAL;
    const onWarning = (warning: string): void => this.#app.log.warn(`knowledge: ${warning}`);
    const found = await (await this.#open()).retrieve(this.#datasets(), query, { signal, onWarning });
    return { passages: await Promise.all(found.map((passage) => this.#cite(passage))), note };
  }

  async fetch(id: string, signal: AbortSignal): Promise<Cited> {
    await this.#untilSynced(signal);
    const dataset = this.#datasets().find((name) => id.startsWith(`${name}/`));
    const knowledge = await this.#open();
    const found =
      dataset && (await knowledge.readPassage(dataset, id.slice(dataset.length + 1), FETCH_CHARACTERS).catch(absent));
    if (found) return { ...(await this.#cite(found)), id };
    throw new GptserveError("not_found", "there is no passage with this id", {
      fix: "Its document may have changed. Search again, and use a result's id as it is.",
    });
  }

  async matchRanges(text: string, query: string): Promise<[number, number][]> {
    return (await import("./datasets/terms.js")).matchRanges(text, query);
  }

  /** The document that a signed URL stands for. */
  async original(dataset: string, fileId: string, signature: string): Promise<Original | undefined> {
    if (!this.#datasets().includes(dataset)) return undefined;
    const [given, expected] = [Buffer.from(signature), Buffer.from(await this.#sign(dataset, fileId))];
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
    return (await this.#open()).readFile(dataset, fileId).catch(absent);
  }

  /** A folder that is gone, perhaps only unmounted, keeps its dataset but is not served. */
  #datasets(): string[] {
    const present = this.#folders.filter(({ folder }) => existsSync(folder));
    return [...new Set([...present.map(({ dataset }) => dataset), ...this.#named])];
  }

  async #untilSynced(signal: AbortSignal): Promise<boolean> {
    this.start(0);
    if (!this.#firstSync || this.#isSynced) return true;
    await untilAborted(Promise.race([this.#firstSync, sleep(FIRST_SYNC_WAIT_MS, undefined, { ref: false })]), signal);
    return this.#isSynced;
  }

  /** Loaded on first use, so that the server starts as fast as without it. */
  #open(): Promise<Knowledge> {
    this.#knowledge ??= import("./create.js").then(({ createKnowledge }) =>
      createKnowledge(this.#settings, this.#app.store),
    );
    return this.#knowledge;
  }

  async #cite(passage: Passage): Promise<Cited> {
    const { dataset, fileId, filename, page } = passage.metadata;
    const path = [dataset, fileId, basename(filename)].map(encodeURIComponent).join("/");
    const signature = await this.#sign(dataset, fileId);
    const url = `${this.#app.baseUrl()}/sources/${path}?signature=${signature}${page ? `#page=${page}` : ""}`;
    return { ...passage, id: `${dataset}/${passage.id}`, url };
  }

  async #sign(...parts: string[]): Promise<string> {
    const secrets = this.#app.store.records<string>("secret");
    this.#key ??= await secrets.keepFirst("knowledge", randomBytes(32).toString("base64url"));
    return createHmac("sha256", this.#key).update(JSON.stringify(parts)).digest("base64url");
  }
}

function absent(error: unknown): undefined {
  if (codeOf(error) === "not_found") return undefined;
  throw error;
}
