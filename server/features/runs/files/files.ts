import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { lookup } from "mime-types";
import type { Limits } from "../../../base/index.js";
import type { Store } from "../../../store/index.js";
import { FileTable, idOf, REMOVED, type StoredFile } from "./table.js";

const FILE_URI = /^gptserve:\/\/files\/([\da-f]+)\//;

export interface RunFile extends StoredFile {
  readonly uri: string;
  readonly mimeType: string;
}

/** Finds and reads the stored files of runs, and signs their URLs. */
export class RunFiles {
  readonly #store: Store;
  readonly #table: FileTable;
  readonly #limits: Limits;
  readonly #hasStore: () => boolean;
  #key: string | undefined;

  /** `hasStore` keeps a mere look-up from creating one. */
  constructor(store: Store, limits: Limits, hasStore = (): boolean => true) {
    this.#hasStore = hasStore;
    this.#store = store;
    this.#table = new FileTable(store);
    this.#limits = limits;
  }

  /** `note` is set when a limit kept files out. */
  async ofRun(runId: string): Promise<{ files: RunFile[]; note?: string }> {
    return { files: described(await this.#table.ofRun(runId)), note: await this.#table.note(runId) };
  }

  /** The latest copy of each path. */
  async ofUser(user: string): Promise<RunFile[]> {
    if (!this.#hasStore()) return [];
    return described([...(await this.#store.unlessSilent(() => this.#table.ofUser(user))).values()]);
  }

  async byUri(uri: string, user: string): Promise<RunFile | undefined> {
    const id = FILE_URI.exec(uri)?.[1];
    const found = id && this.#hasStore() && (await this.#table.find(id, user));
    return found && describe(found).uri === uri ? describe(found) : undefined;
  }

  /** The file that a URL of ours stands for, while that URL is valid. */
  async bySignature(id: string, path: string, expires: string, signature: string): Promise<RunFile | undefined> {
    if (!this.#hasStore() || !(Number(expires) * 1000 > Date.now())) return undefined;
    const [given, expected] = [Buffer.from(signature), Buffer.from(await this.#sign(id, path, expires))];
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
    const found = await this.#table.find(id);
    return found && describe(found);
  }

  /** It stays the same for a while, so that a widget that polls does not load a picture again each time. */
  async urlOf(file: RunFile, baseUrl: string): Promise<string> {
    const { path, modifiedAt } = file;
    const id = idOf(file);
    const life = this.#limits.fileUrlExpiry;
    const step = Math.max(1, Math.floor(life / 4));
    const expires = String(Math.ceil(Math.floor(Date.now() / 1000 / step) * step + life));
    const query = new URLSearchParams({ v: `${modifiedAt}`, expires, signature: await this.#sign(id, path, expires) });
    return `${baseUrl}/files/${id}/${escapePath(path)}?${query}`;
  }

  content(file: RunFile, start?: number, length?: number): Promise<Buffer | undefined> {
    return this.#table.content(file, start, length);
  }

  async #sign(...parts: string[]): Promise<string> {
    this.#key ??= await this.#store.records<string>("secret").keepFirst("files", randomBytes(32).toString("base64url"));
    return createHmac("sha256", this.#key).update(JSON.stringify(parts)).digest("base64url");
  }
}

function described(files: readonly StoredFile[]): RunFile[] {
  return files.filter(({ size }) => size !== REMOVED).map(describe);
}

function describe(file: StoredFile): RunFile {
  const uri = `gptserve://files/${idOf(file)}/${escapePath(file.path)}`;
  return { ...file, uri, mimeType: lookup(file.path) || "application/octet-stream" };
}

function escapePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}
