import type { ServerResponse } from "node:http";
import { flagOf } from "../../base/index.js";
import type { Identity, Refusal } from "../../core/index.js";
import { type Counters, memoryCounters, type Store, sharedCounters } from "../../store/index.js";
import { callerKey, isDirectLoopback } from "../../transport/http/index.js";
import type { Settings } from "../settings.js";

/** Every request is counted, also one that needs no store, so the wait for a shared count is short. */
const STORE_PATIENCE_MS = 500;

type Check = Promise<Refusal | undefined>;

/** Each check counts the request. Past the limit it sets Retry-After, and gives the refusal to send. */
export class RateLimits {
  readonly #settings: Settings;
  readonly #counters: Counters;

  constructor(settings: Settings, store: Store) {
    this.#settings = settings;
    this.#counters = store.isShared ? sharedCounters(store, 60, STORE_PATIENCE_MS) : memoryCounters(60);
  }

  admitted(response: ServerResponse, identity: Identity): Check {
    return this.#check(response, "rateLimit", "requests", identity);
  }

  /** Counted apart, so that a stranger cannot use up the share of those who are behind the same address. */
  turnedAway(response: ServerResponse): Check {
    return this.#check(response, "rateLimit", "refused requests");
  }

  signIn(response: ServerResponse): Check {
    return this.#check(response, "signInRateLimit", "sign-in requests");
  }

  async #check(response: ServerResponse, name: "rateLimit" | "signInRateLimit", what: string, who?: Identity): Check {
    const limit = this.#settings[name];
    if (limit === 0 || (this.#settings.auth === "none" && isDirectLoopback(response.req))) return undefined;
    const key = callerKey(response.req, who && { id: who.user, signedIn: who.signedIn }, this.#settings);
    const { hits, secondsLeft } = await this.#counters.hit(`${what}: ${key}`);
    if (hits <= limit) return undefined;
    response.setHeader("retry-after", secondsLeft);
    return {
      status: 429,
      reason: `Over the limit of ${limit} ${what} a minute: try again in ${secondsLeft} s. The owner can raise it with ${flagOf(name)}.`,
    };
  }
}
