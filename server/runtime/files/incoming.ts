import { readFile, realpath, stat } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { codeOf, GptserveError, isInside, isObject, overLimit, sendHttp } from "../../base/index.js";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";

const MAX_FILES = 100;

export interface IncomingFile {
  readonly bytes: Buffer;
  readonly name: string | undefined;
  readonly type: string | undefined;
}

/** Gets the files that one call names, which together stay within `maxUploadBytes`. */
export class IncomingFiles {
  readonly #call: Call;
  #bytes = 0;
  #count = 0;

  constructor(call: Call) {
    this.#call = call;
  }

  /** Fetches one of ChatGPT's file arguments. Any caller can write one, so its URL is a stranger's. */
  async download(file: unknown, key: string): Promise<IncomingFile> {
    const { download_url: url, file_name: name, mime_type: type } = isObject(file) ? file : ({} as never);
    if (typeof url !== "string") throw new GptserveError("invalid", `"${key}" must be a file with a download_url`);
    if (++this.#count > MAX_FILES) throw new GptserveError("limit", `one call can take at most ${MAX_FILES} files`);
    const { limits, policy } = this.#call.services;
    const publicOnly = !policy.trusted && !policy.allowPrivateNetwork;
    const reply = await sendHttp(
      { url },
      { limits, sizeLimit: "maxUploadBytes", publicOnly, signal: this.#call.signal },
    );
    if (reply.status >= 300) {
      throw new GptserveError("failed", `the file "${key}" could not be downloaded: HTTP ${reply.status}`, {
        fix: "Its link may have expired. Attach the file again.",
      });
    }
    this.#add(reply.body.length);
    return {
      bytes: reply.body,
      name: typeof name === "string" && name ? name : undefined,
      type: /^[\w.+-]+\/[\w.+-]+/.exec(String(type || reply.headers["content-type"]))?.[0],
    };
  }

  /** Stays in the workspace even for the owner, whose model was given an API and not the disk. */
  async read(given: string): Promise<IncomingFile> {
    const reach = new Reach(this.#call);
    const missing = new GptserveError("invalid", `the workspace has no file "${given}"`);
    try {
      const path = await realpath(
        reach.toWrite(this.#call.services.policy.trusted ? resolve(reach.workspace, given) : given),
      );
      const entry = await stat(path);
      if (!isInside(reach.workspace, path) || !entry.isFile()) throw missing;
      this.#add(entry.size);
      const bytes = await readFile(path);
      const { fileTypeFromBuffer } = await import("file-type");
      return { bytes, name: basename(given), type: (await fileTypeFromBuffer(bytes).catch(() => undefined))?.mime };
    } catch (error) {
      // A system error's message holds the server's own path.
      throw error instanceof GptserveError || !codeOf(error) ? error : missing;
    }
  }

  #add(bytes: number): void {
    const { limits } = this.#call.services;
    this.#bytes += bytes;
    if (this.#bytes > limits.maxUploadBytes) throw overLimit("the upload", "maxUploadBytes", limits);
  }
}
