import { randomBytes } from "node:crypto";
import { InvalidClientError, InvalidClientMetadataError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import type { JSONWebKeySet } from "jose";
import { hashOf, isLoopback, isObject, type JsonObject, overLimit, shorten } from "../../../base/index.js";
import type { Records } from "../../../store/index.js";
import { ClientDocuments } from "./client-documents.js";
import type { AuthorityOptions, OAuthClient } from "./types.js";

const PENDING_SECONDS = 7 * 86_400;
const SECRET_METHODS = ["client_secret_post", "client_secret_basic"];
/** An application's own scheme is fine; these are the ones that a browser acts on itself. */
const UNSAFE_SCHEME = /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|ftp|wss?):$/;

function isRedirect(uri: unknown): uri is string {
  if (typeof uri !== "string" || !URL.canParse(uri) || uri.includes("#")) return false;
  const { protocol, hostname, username, password } = new URL(uri);
  return !username && !password && (protocol === "http:" ? isLoopback(hostname) : !UNSAFE_SCHEME.test(protocol));
}

function clientFrom(id: string, metadata: JsonObject, methods: readonly string[]): OAuthClient {
  const { redirect_uris: redirectUris, client_name: name, jwks, jwks_uri: jwksUri } = metadata;
  if (!Array.isArray(redirectUris) || redirectUris.length === 0 || !redirectUris.every(isRedirect)) {
    throw new InvalidClientMetadataError(
      "redirect_uris must list URLs without a fragment: https, http on loopback, or an application's own scheme.",
    );
  }
  const keys = isObject(jwks) ? (jwks as unknown as JSONWebKeySet) : typeof jwksUri === "string" ? jwksUri : undefined;
  const usable = methods.filter((method) => method !== "private_key_jwt" || keys);
  if (usable.length === 0) {
    throw new InvalidClientMetadataError(
      "token_endpoint_auth_method is not one that we support, or is private_key_jwt without jwks or jwks_uri.",
    );
  }
  // Control and direction marks could disguise the rest of the consent page.
  const shown = typeof name === "string" ? shorten(name.replace(/\p{C}/gu, ""), 80) : undefined;
  return { id, name: shown, redirectUris, methods: usable, keys };
}

function secretless(methods: unknown[]): string[] {
  return ["none", "private_key_jwt"].filter((method) => methods.includes(method));
}

/** Clients that registered, and those whose id is the URL of their metadata. */
export class Clients {
  readonly documents: ClientDocuments;
  readonly #options: AuthorityOptions;
  /** Anyone can register, so a client is kept for good only once a user has signed in through it. */
  readonly #pending: Records<OAuthClient>;
  readonly #kept: Records<OAuthClient>;

  constructor(options: AuthorityOptions) {
    this.documents = new ClientDocuments(options);
    this.#options = options;
    this.#pending = options.store.records("oauth-pending-client-v1");
    this.#kept = options.store.records("oauth-client-v1");
  }

  async get(id: string): Promise<OAuthClient> {
    if (/^https?:/.test(id)) return this.#described(id);
    const client = (await this.#pending.get(id)) ?? (await this.#kept.get(id));
    if (!client) throw new InvalidClientError("This client is not registered. Remove the connection and add it again.");
    return client;
  }

  /** Returns the new client's id. */
  async register(metadata: JsonObject, secret: string | undefined): Promise<string> {
    const { limits } = this.#options;
    if (Buffer.byteLength(JSON.stringify(metadata)) > limits.maxClientBytes) {
      throw new InvalidClientMetadataError(overLimit("This registration", "maxClientBytes", limits).message);
    }
    const methods = secret ? SECRET_METHODS : secretless([metadata.token_endpoint_auth_method]);
    // Ids sort by age.
    const id = `${Date.now().toString(36)}-${randomBytes(16).toString("hex")}`;
    const client = { ...clientFrom(id, metadata, methods), secretHash: secret && hashOf(secret) };
    await this.#pending.set(id, client, PENDING_SECONDS);
    // The oldest give way: a refusal would let one flood close registration for days.
    for (const [old] of (await this.#pending.list()).slice(0, -limits.maxPendingClients)) await this.#pending.take(old);
    return id;
  }

  async keep(client: OAuthClient): Promise<void> {
    if (!(await this.#pending.get(client.id))) return;
    await this.#kept.set(client.id, client);
    await this.#pending.take(client.id);
  }

  async #described(url: string): Promise<OAuthClient> {
    const document = await this.documents.get(url);
    try {
      if (document.client_id !== url) throw new InvalidClientError("The client's document has another client_id.");
      const { token_endpoint_auth_method: one, token_endpoint_auth_methods_supported: several } = document;
      return clientFrom(url, document, secretless(Array.isArray(several) ? [one, ...several] : [one ?? "none"]));
    } catch (error) {
      this.documents.forget(url);
      throw error;
    }
  }
}
