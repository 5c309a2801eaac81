import { InvalidClientError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import {
  isLoopback,
  isObject,
  type JsonObject,
  messageOf,
  sendHttp,
  shorten,
  tryParseJson,
} from "../../../base/index.js";
import type { AuthorityOptions } from "./types.js";

const FRESH_MS = 5 * 60_000;
const TIMEOUT_MS = 10_000;
const MAX_CACHED = 200;

/** Fetches clients' metadata documents and key sets. Strangers choose their URLs. */
export class ClientDocuments {
  readonly #options: AuthorityOptions;
  readonly #cache = new Map<string, { readonly until: number; readonly document: Promise<JsonObject> }>();

  constructor(options: AuthorityOptions) {
    this.#options = options;
  }

  get(url: string): Promise<JsonObject> {
    const cached = this.#cache.get(url);
    if (cached && cached.until > Date.now()) return cached.document;
    const document = this.#fetch(url).catch((error: unknown) => {
      this.forget(url);
      throw new InvalidClientError(`The document at ${shorten(url, 200)} cannot be used: ${messageOf(error)}`);
    });
    this.#cache.set(url, { until: Date.now() + FRESH_MS, document });
    const [oldest = ""] = this.#cache.keys();
    if (this.#cache.size > MAX_CACHED) this.forget(oldest);
    return document;
  }

  forget(url: string): void {
    this.#cache.delete(url);
  }

  async #fetch(url: string): Promise<JsonObject> {
    const { limits, allowPrivateNetwork } = this.#options;
    const { protocol, hostname, username, password, href } = new URL(url);
    if (protocol !== "https:" && !(allowPrivateNetwork && isLoopback(hostname))) {
      throw new Error("its URL must be https (or http on loopback, with --allow-private-network)");
    }
    if (username || password || url.includes("#") || href !== url) {
      throw new Error("its URL must be in normal form, with a path and no user name or fragment");
    }
    const reply = await sendHttp(
      { url, headers: { accept: "application/json" } },
      {
        limits,
        sizeLimit: "maxClientBytes",
        publicOnly: !allowPrivateNetwork,
        maxRedirects: 0,
        signal: AbortSignal.timeout(TIMEOUT_MS),
      },
    );
    if (reply.status !== 200) throw new Error(`the answer had status ${reply.status}`);
    const document = tryParseJson(new TextDecoder().decode(reply.body));
    if (!isObject(document)) throw new Error("it is not a JSON object");
    return document;
  }
}
