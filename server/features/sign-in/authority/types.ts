import type { JSONWebKeySet } from "jose";
import type { Limits, Logger } from "../../../base/index.js";
import type { Store } from "../../../store/index.js";

export interface AuthorityOptions {
  readonly store: Store;
  /** Our base URL, without a trailing slash. It is known only once we listen. */
  readonly issuer: () => string;
  /** The audience of every token. */
  readonly resource: () => string;
  /** Those of the served tools. */
  readonly scopes: () => readonly string[];
  readonly limits: Limits;
  readonly allowPrivateNetwork: boolean;
  readonly log: Logger;
}

export interface OAuthClient {
  readonly id: string;
  /** The client's own claim. */
  readonly name?: string;
  readonly redirectUris: readonly string[];
  /** The ways in which it may authenticate at the token endpoint. */
  readonly methods: readonly string[];
  readonly secretHash?: string;
  /** The keys themselves, or their URL. */
  readonly keys?: JSONWebKeySet | string;
}
