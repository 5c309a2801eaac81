import { type Limits, overLimit } from "../../base/index.js";

/** Lets a limited number of commands run at once, and a limited number wait in line. */
export class Slots {
  readonly #limits: Limits;
  readonly #waiting = new Set<() => void>();
  #taken = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  async use<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.#taken < this.#limits.maxCommands) this.#taken++;
    else await this.#wait(signal);
    try {
      return await work();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#taken--;
    }
  }

  #wait(signal: AbortSignal): Promise<void> {
    if (this.#waiting.size >= this.#limits.maxQueuedCommands) {
      throw overLimit("the server is busy: this call", "maxQueuedCommands", this.#limits);
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(leave);
        signal.removeEventListener("abort", leave);
        if (signal.aborted) reject(signal.reason);
        else resolve();
      };
      this.#waiting.add(leave);
      signal.addEventListener("abort", leave);
    });
  }
}
