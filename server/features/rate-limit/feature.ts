import type { App, Parts } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { RateLimits } from "./rate-limits.js";

export function setup({ settings, store }: App<Settings>): Parts {
  if (settings.rateLimit === 0 && settings.signInRateLimit === 0) return {};
  const rates = new RateLimits(settings, store);
  return {
    guard(response, access, identity) {
      if (access === "caller") return identity ? rates.admitted(response, identity) : rates.turnedAway(response);
      // What is posted to a page holds a password, a code or a secret.
      return response.req.method === "POST" ? rates.signIn(response) : undefined;
    },
  };
}
