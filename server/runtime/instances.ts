import { hashOf } from "../base/index.js";
import type { Variables } from "./environment.js";

/** Tells the instances of long-lived servers apart: one for each distinct set of credentials. */
export class Instances {
  readonly #keys = new Map<string, string>();
  readonly #retire: (key: string) => void;

  /** `retire` gets an instance whose last user has moved on to other credentials. */
  constructor(retire: (key: string) => void) {
    this.#retire = retire;
  }

  keyFor(server: string, user: string, credentials: Variables): string {
    if (Object.keys(credentials).length === 0) return server;
    const key = `${server} ${hashOf(JSON.stringify(credentials))}`;
    const use = JSON.stringify([server, user]);
    const before = this.#keys.get(use);
    this.#keys.set(use, key);
    if (before && before !== key && ![...this.#keys.values()].includes(before)) this.#retire(before);
    return key;
  }
}
