import { hashOf } from "../../base/index.js";
import type { Tool } from "../../loader/index.js";
import type { Variables } from "./environment.js";

interface Use {
  readonly server: string;
  readonly tool: Tool;
  readonly user: string;
  readonly credentials: Variables;
}

/**
 * Long-lived servers, one instance for each distinct set of credentials.
 * Each starts on first use, and again on the next use after it ended.
 */
export class Pool<Instance extends { close(): unknown }> {
  readonly #instances = new Map<string, { tool: Tool; starting: Promise<Instance> }>();
  /** The key of the instance that each user last had of each server. */
  readonly #lastUsed = new Map<string, string>();

  get(use: Use, start: (onEnd: () => void) => Promise<Instance>): Promise<Instance> {
    const key = this.#keyFor(use);
    const known = this.#instances.get(key)?.starting;
    const forget = (): void => {
      if (this.#instances.get(key)?.starting === starting) this.#instances.delete(key);
    };
    const starting: Promise<Instance> = known ?? start(forget);
    if (!known) starting.catch(forget);
    this.#instances.set(key, { tool: use.tool, starting });
    return starting;
  }

  close(chosen: (tool: Tool) => boolean = () => true): void {
    for (const [key, { tool }] of this.#instances) if (chosen(tool)) this.#close(key);
  }

  /** An instance whose last user has moved on to other credentials is closed. */
  #keyFor({ server, user, credentials }: Use): string {
    if (Object.keys(credentials).length === 0) return server;
    const key = `${server} ${hashOf(JSON.stringify(credentials))}`;
    const use = JSON.stringify([server, user]);
    const before = this.#lastUsed.get(use);
    this.#lastUsed.set(use, key);
    if (before && before !== key && ![...this.#lastUsed.values()].includes(before)) this.#close(before);
    return key;
  }

  #close(key: string): void {
    // One that is still starting must not hold up the end.
    const starting = this.#instances.get(key)?.starting;
    starting?.then((instance) => instance.close()).catch(() => {});
    this.#instances.delete(key);
  }
}
