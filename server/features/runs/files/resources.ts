import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import { isObject, type JsonObject, type Logger, messageOf } from "../../../base/index.js";
import type { Contents } from "../../../core/index.js";
import type { Caller } from "../../../runtime/index.js";
import type { RunFile, RunFiles } from "./files.js";

const WORKSPACE = "workspace:";
const MAX_LISTED = 1000;
const TEXT_TYPE = /^text\/|[/+](json|xml|yaml|javascript)$/;

/** What a run's status says about its files. */
export interface FilesOfRun {
  readonly files: readonly JsonObject[];
  readonly content: readonly JsonObject[];
}

/** The files of runs, as MCP shows them to their owner. */
export class RunResources {
  readonly #files: RunFiles;
  readonly #baseUrl: () => string;
  readonly #log: Logger;

  constructor(files: RunFiles, baseUrl: () => string, log: Logger) {
    this.#log = log;
    this.#files = files;
    this.#baseUrl = baseUrl;
  }

  /** Entries for `resources/list`, newest first. */
  async list({ id }: Caller): Promise<JsonObject[]> {
    const files = await this.#ofUser(id);
    return files
      .sort((a, b) => b.modifiedAt - a.modifiedAt)
      .slice(0, MAX_LISTED)
      .map(resourceOf);
  }

  async read(uri: string, { id }: Caller): Promise<Contents[] | undefined> {
    const file = await this.#files.byUri(uri, id);
    const bytes = file && (await this.#files.content(file));
    if (!file || !bytes) return undefined;
    const isText = TEXT_TYPE.test(file.mimeType) && isUtf8(bytes);
    return [{ uri, mimeType: file.mimeType, ...(isText ? { text: `${bytes}` } : { blob: bytes.toString("base64") }) }];
  }

  async ofRun(runId: string): Promise<FilesOfRun> {
    const { files, note } = await this.#files.ofRun(runId);
    const listed: JsonObject[] = [];
    for (const file of files) {
      const { path, uri, mimeType, size } = file;
      listed.push({ path, uri, url: await this.#files.urlOf(file, this.#baseUrl()), mimeType, size });
    }
    const links = files.map((file) => ({ type: "resource_link", ...resourceOf(file) }));
    return { files: listed, content: [...(note ? [{ type: "text", text: note }] : []), ...links] };
  }

  /** Adds a URL for each `workspace:PATH` string in a result that names a stored file of the caller's. */
  async withUrls<Result extends JsonObject>(result: Result, { id }: Caller): Promise<Result> {
    const names = workspaceNames(result);
    if (names.size === 0) return result;
    const stored = new Map((await this.#ofUser(id)).map((file) => [file.path, file]));
    const urls: Record<string, string> = {};
    for (const name of names) {
      const file = stored.get(posix.normalize(name.slice(WORKSPACE.length)));
      if (file) urls[name] = await this.#files.urlOf(file, this.#baseUrl());
    }
    return { ...result, _meta: { ...(result._meta as JsonObject | undefined), "gptserve/files": urls } };
  }

  /** While the store is away, widgets are still listed, and a finished call keeps its result. */
  #ofUser(user: string): Promise<RunFile[]> {
    return this.#files.ofUser(user).catch((error: unknown) => {
      this.#log.warn(`the files of runs cannot be looked up: ${messageOf(error)}`);
      return [];
    });
  }
}

function resourceOf({ uri, path, mimeType, size }: RunFile): JsonObject {
  return { uri, name: path, mimeType, size };
}

function workspaceNames(result: JsonObject): Set<string> {
  const names = new Set<string>();
  const pending: unknown[] = [result];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value === "string" && value.startsWith(WORKSPACE)) names.add(value);
    else if (Array.isArray(value) || isObject(value)) for (const part of Object.values(value)) pending.push(part);
  }
  return names;
}
