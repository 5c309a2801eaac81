import { readFile, stat } from "node:fs/promises";
import { isAbsolute } from "node:path";
import {
  codeOf,
  GptserveError,
  isObject,
  type Limits,
  messageOf,
  overLimit,
  sendHttp,
  tryParseJson,
} from "../../../base/index.js";
import { findFiles } from "../datasets/find-files.js";
import type { Dataset, FileResult, IngestOptions, KnowledgeFile, Passage, RetrieveOptions } from "../datasets/types.js";

const pathOf = (dataset: string): string => `/datasets/${encodeURIComponent(dataset)}`;

/** The datasets of a knowledge server. Errors name only its origin, as the rest of its URL may be a secret. */
export class KnowledgeClient {
  readonly #url: string;
  readonly #limits: Limits;
  readonly #signal: AbortSignal | undefined;

  constructor(url: string, limits: Limits, signal?: AbortSignal) {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
      throw new GptserveError("invalid", "KNOW_SERVER_URL must be a URL such as http://localhost:8000/v1");
    const { origin, pathname } = new URL(url);
    this.#url = origin + (pathname.replace(/\/$/, "") || "/v1");
    this.#limits = limits;
    this.#signal = signal;
  }

  createDataset(id: string): Promise<Dataset> {
    return this.#send("POST", "/datasets/create", { id });
  }

  getDataset(id: string): Promise<Dataset & { files: KnowledgeFile[] }> {
    return this.#send("GET", pathOf(id));
  }

  listDatasets(): Promise<Dataset[]> {
    return this.#send("GET", "/datasets");
  }

  deleteDataset(id: string): Promise<void> {
    return this.#send("DELETE", pathOf(id));
  }

  deleteFile(id: string, file: string): Promise<void> {
    return this.#send("DELETE", `${pathOf(id)}/files/${encodeURIComponent(file)}`);
  }

  retrieve([id]: readonly [string], prompt: string, { topK }: RetrieveOptions): Promise<Passage[]> {
    return this.#send("POST", `${pathOf(id)}/retrieve`, { prompt, topk: topK });
  }

  async ingest(dataset: string, paths: readonly string[], options: IngestOptions): Promise<void> {
    const { reembed, concurrency = 4, onStart, onFile } = options;
    if (reembed) throw onlyLocal("--reembed");
    const known = await this.getDataset(dataset).catch(async (error: unknown) => {
      if (codeOf(error) !== "not_found") throw error;
      return { ...(await this.createDataset(dataset)), files: [] };
    });
    const { files, failures, covers } = await findFiles(paths, options);
    const present = new Set(files.map(({ path }) => path));
    const gone = known.files.filter(({ source }) => isAbsolute(source) && !present.has(source) && covers(source));
    onStart?.(failures.length + gone.length + files.length);
    for (const failure of failures) onFile?.(failure);
    for (const { id, source } of gone) {
      await this.deleteFile(dataset, id);
      onFile?.({ id, source, status: "removed" });
    }
    const queue = present.values();
    const work = async (): Promise<void> => {
      for (const path of queue) {
        const result = await this.#upload(dataset, path);
        onFile?.(result);
      }
    };
    await Promise.all(Array.from({ length: concurrency }, work));
  }

  exportTo(): never {
    throw onlyLocal("export");
  }

  importFrom(): never {
    throw onlyLocal("import");
  }

  async #upload(dataset: string, source: string): Promise<FileResult> {
    try {
      if ((await stat(source)).size > this.#limits.maxDocumentBytes)
        throw overLimit("this file", "maxDocumentBytes", this.#limits);
      const content = await readFile(source, "base64");
      return await this.#send("POST", `${pathOf(dataset)}/ingest`, { filename: source, content });
    } catch (error) {
      this.#signal?.throwIfAborted();
      return { source, status: "failed", reason: messageOf(error) };
    }
  }

  async #send<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    const timeout = AbortSignal.timeout(this.#limits.commandTimeout * 1000);
    const headers = { "content-type": "application/json" };
    const reply = await sendHttp(
      { method, url: this.#url + path, headers, body: body && JSON.stringify(body) },
      {
        limits: this.#limits,
        maxRedirects: 0,
        signal: this.#signal ? AbortSignal.any([this.#signal, timeout]) : timeout,
      },
    ).catch((error: unknown) => {
      throw timeout.aborted ? overLimit("the knowledge server's answer", "commandTimeout", this.#limits) : error;
    });
    const value = tryParseJson(reply.body.toString());
    if (reply.status === 200 && value !== undefined) return value as Reply;
    if (isObject(value) && typeof value.error === "string")
      throw new GptserveError(reply.status === 404 ? "not_found" : "failed", value.error);
    throw new GptserveError("failed", `${new URL(this.#url).origin} is no knowledge server (status ${reply.status})`, {
      fix: "Check KNOW_SERVER_URL.",
    });
  }
}

function onlyLocal(what: string): GptserveError {
  return new GptserveError("invalid", `${what} does not work through KNOW_SERVER_URL`, {
    fix: "Run it without that variable, with the server's --data-dir or --database-url.",
  });
}
