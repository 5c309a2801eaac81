import type { IncomingMessage, ServerResponse } from "node:http";
import type { Identity } from "../auth/index.js";
import { flagOf } from "../base/index.js";
import { type Counters, memoryCounters } from "../store/index.js";
import { clientAddress } from "./client-address.js";
import { isDirectLoopback } from "./owner-guard.js";
import type { Refusal } from "./refuse.js";

export interface RateSettings {
  readonly auth: string;
  readonly rateLimit: number;
  readonly signInRateLimit: number;
  readonly trustProxy: number | undefined;
}

type Verdict = Promise<Refusal | undefined>;

/** Each check counts the request. Past the limit it sets Retry-After, and gives the refusal to send. */
export class RateLimits {
  readonly #settings: RateSettings;
  readonly #counters: Counters;

  constructor(settings: RateSettings, counters: Counters = memoryCounters(60)) {
    this.#settings = settings;
    this.#counters = counters;
  }

  /** Tells callers apart: by user once signed in, else by address. */
  callerKey(request: IncomingMessage, identity?: Identity): string {
    return identity?.signedIn
      ? `user ${identity.user}`
      : `address ${clientAddress(request, this.#settings.trustProxy)}`;
  }

  admitted(response: ServerResponse, identity: Identity): Verdict {
    return this.#check(response, "rateLimit", "requests", identity);
  }

  /** Counted apart, so that a stranger cannot use up the share of those who are behind the same address. */
  turnedAway(response: ServerResponse): Verdict {
    return this.#check(response, "rateLimit", "refused requests");
  }

  signIn(response: ServerResponse): Verdict {
    return this.#check(response, "signInRateLimit", "sign-in requests");
  }

  async #check(response: ServerResponse, name: "rateLimit" | "signInRateLimit", what: string, who?: Identity): Verdict {
    const limit = this.#settings[name];
    if (limit === 0 || (this.#settings.auth === "none" && isDirectLoopback(response.req))) return undefined;
    const { hits, secondsLeft } = await this.#counters.hit(`${what}: ${this.callerKey(response.req, who)}`);
    if (hits <= limit) return undefined;
    response.setHeader("retry-after", secondsLeft);
    return {
      status: 429,
      reason: `Over the limit of ${limit} ${what} a minute: try again in ${secondsLeft} s. The owner can raise it with ${flagOf(name)}.`,
    };
  }
}
