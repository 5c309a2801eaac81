import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, type JsonObject, type Limits, type Logger, messageOf } from "../../base/index.js";
import type { Caller, RunEvent } from "../../runtime/index.js";
import { RunJournal } from "./journal.js";
import type { Lease, Steps } from "./lease.js";
import { Tracker } from "./tracker.js";
import type { RunControls, RunHooks, RunRef } from "./types.js";

/** How soon a cancellation from another process is seen. */
const TICK_MS = 400;
const RETRY_MS = 500;

export interface ActiveRunParts {
  readonly limits: Limits;
  readonly log: Logger;
  readonly hooks: RunHooks;
}

/** A call that this process is carrying out, before and after it is stored. */
export class ActiveRun implements RunControls {
  readonly caller: Caller;
  readonly journal: RunJournal;
  /** Also gets the events, while the caller still waits. */
  listener: ((event: RunEvent) => void) | undefined;
  readonly #parts: ActiveRunParts;
  readonly #createdAt: number;
  readonly #controller = new AbortController();
  readonly #tracker = new Tracker();

  constructor(parts: ActiveRunParts, caller: Caller, resumed?: { id: string; steps: Steps; createdAt: number }) {
    this.#parts = parts;
    this.caller = caller;
    this.#createdAt = resumed?.createdAt ?? Date.now();
    this.journal = new RunJournal(this.signal, resumed);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get ref(): RunRef {
    return { id: this.journal.runId, caller: this.caller, createdAt: this.#createdAt };
  }

  readonly onEvent = (event: RunEvent): void => {
    this.#tracker.note(event);
    this.listener?.(event);
  };

  stop(reason: unknown): void {
    this.#controller.abort(reason);
  }

  /** From here on, steps are written under `lease`. `store` saves those so far. */
  becomeDurable(lease: Lease, store: (steps: Steps) => Promise<void>): Promise<void> {
    return this.journal.becomeDurable(store, async ({ key, kind }, outcome) => {
      const isHeld = await this.#persist(async () => {
        if (outcome && kind === "tool") await this.#parts.hooks.afterStep?.(this.ref);
        return lease.writeStep(key, outcome);
      });
      if (!isHeld) this.#lose();
      this.signal.throwIfAborted();
    });
  }

  /** Keeps the lease until `work` ends, and stores its result, unless the run was stopped. */
  async seeThrough(lease: Lease, work: Promise<JsonObject>): Promise<JsonObject | undefined> {
    const done = new AbortController();
    const watching = this.#watch(lease, done.signal);
    const result = await work;
    done.abort();
    await watching;
    if (this.signal.aborted) return undefined;
    await this.#persist(async () => {
      await this.#tracker.flush(lease.report.bind(lease));
      await lease.finish(result);
    });
    return result;
  }

  async #watch(lease: Lease, done: AbortSignal): Promise<void> {
    for (let lastBeat = 0; !done.aborted; await sleep(TICK_MS, undefined, { signal: done }).catch(() => {})) {
      try {
        if (!(await lease.isHeld())) return this.#lose();
        if (!this.#tracker.hasNews && Date.now() - lastBeat < (this.#parts.limits.runLease * 1000) / 5) continue;
        await this.#tracker.flush(lease.report.bind(lease));
        lastBeat = Date.now();
      } catch {
        // The store is away. The next tick tries again, and no step starts or ends meanwhile.
      }
    }
  }

  #lose(): void {
    this.stop(new GptserveError("cancelled", "the run was cancelled"));
  }

  /** Waits out an outage of the store, for as long as the run lives. */
  async #persist<Result>(write: () => Promise<Result>): Promise<Result> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await write();
      } catch (error) {
        if (attempt === 0) this.#parts.log.warn(`a run waits for the store: ${messageOf(error)}`);
        await sleep(RETRY_MS, undefined, { signal: this.signal });
      }
    }
  }
}
