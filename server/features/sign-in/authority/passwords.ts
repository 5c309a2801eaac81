import { randomUUID } from "node:crypto";
import { hashOf } from "../../../base/index.js";
import type { Records } from "../../../store/index.js";
import { type User, Users, userKey } from "../users.js";
import type { AuthorityOptions } from "./types.js";

const WINDOW_SECONDS = 15 * 60;

/** Checks passwords, a few at a time for each name, whether or not it has an account. */
export class Passwords {
  readonly #users: Users;
  /** When each attempt stops counting. */
  readonly #attempts: Records<number>;
  readonly #most: number;

  constructor({ store, limits }: AuthorityOptions) {
    this.#users = new Users(store);
    this.#attempts = store.records("password-attempt-v1");
    this.#most = limits.maxPasswordAttempts;
  }

  /** Neither is set for a wrong name or password. `retryAfter` is in seconds. */
  async check(name: string, password: string): Promise<{ user?: User; retryAfter?: number }> {
    const prefix = `${hashOf(userKey(name))}/`;
    const own = prefix + randomUUID();
    // Counted before the check, so that guesses sent at once count too.
    await this.#attempts.set(own, Date.now() + WINDOW_SECONDS * 1000, WINDOW_SECONDS);
    const attempts = await this.#attempts.list(prefix);
    if (attempts.length > this.#most) {
      await this.#attempts.take(own);
      const soonest = Math.min(...attempts.map(([, until]) => until));
      return { retryAfter: Math.max(1, Math.ceil((soonest - Date.now()) / 1000)) };
    }
    const user = await this.#users.check(name, password);
    if (user) await Promise.all(attempts.map(([key]) => this.#attempts.take(key)));
    return { user };
  }
}
