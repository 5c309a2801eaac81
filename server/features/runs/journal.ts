import { randomBytes } from "node:crypto";
import { untilAborted } from "../../base/index.js";
import type { Journal, Outcome, Step } from "../../runtime/index.js";
import type { Steps } from "./lease.js";

/** Makes a step durable, or throws. */
export type StepWriter = (step: Step, outcome: Outcome | null) => Promise<void>;

export function newRunId(): string {
  return `run_${randomBytes(18).toString("base64url")}`;
}

/** Keeps steps in memory until the run is stored, and from then on writes each before the run goes on. */
export class RunJournal implements Journal {
  readonly #signal: AbortSignal;
  readonly #steps: Steps;
  #id: string | undefined;
  #writer: StepWriter | undefined;
  #storing: Promise<unknown> | undefined;
  #isPaused = false;
  /** The steps under way. */
  busy = 0;

  constructor(signal: AbortSignal, resumed?: { readonly id: string; readonly steps: Steps }) {
    this.#signal = signal;
    this.#id = resumed?.id;
    this.#steps = resumed?.steps ?? new Map();
  }

  get runId(): string {
    this.#id ??= newRunId();
    return this.#id;
  }

  async step(step: Step, work: () => Promise<Outcome>): Promise<Outcome | undefined> {
    const known = this.#steps.get(step.key);
    if (known || (known === null && !step.repeatable)) return known ?? undefined;
    if (this.#isPaused) await untilAborted(new Promise(() => {}), this.#signal);
    this.busy++;
    try {
      if (!step.repeatable) await this.#write(step, null);
      const outcome = await work();
      await this.#write(step, outcome);
      return outcome;
    } finally {
      this.busy--;
    }
  }

  /** `store` saves the steps so far. Steps that start or end meanwhile wait, so that none falls between the two. */
  async becomeDurable(store: (steps: Steps) => Promise<void>, writer: StepWriter): Promise<void> {
    const storing = store(this.#steps).then(() => {
      this.#writer = writer;
    });
    this.#storing = storing.catch(() => {});
    await storing;
  }

  /** Starts no more steps. */
  pause(): void {
    this.#isPaused = true;
  }

  async #write(step: Step, outcome: Outcome | null): Promise<void> {
    if (this.#storing) await this.#storing;
    if (this.#writer) await this.#writer(step, outcome);
    else this.#steps.set(step.key, outcome);
  }
}
