import { type ErrorCode, GptserveError, messageOf } from "../base/index.js";
import type { Call } from "./call.js";

/** How a step ended, as plain JSON. */
export type Outcome =
  { readonly value: unknown } | { readonly error: { readonly code: ErrorCode; readonly message: string } };

export interface Step {
  /** The same each time that a run takes the same course. */
  readonly key: string;
  /** Whether doing it twice is harmless. */
  readonly repeatable: boolean;
  readonly kind: "tool" | "model" | "state";
}

/** Remembers a run's finished steps, so that a resumed run repeats none of them. */
export interface Journal {
  readonly runId: string;
  /** The step's earlier outcome, or else that of `work`. Undefined for one that was under way and may not be repeated. */
  step(step: Step, work: () => Promise<Outcome>): Promise<Outcome | undefined>;
}

/** Runs `work` as a step of the call's run. It must return plain JSON that holds no secret. */
export async function journalled<Value>(
  call: Call,
  step: Step,
  name: string,
  work: () => Promise<Value>,
): Promise<Value> {
  const { journal } = call.run;
  if (!journal || call.providesCredential) return work();
  let thrown: unknown;
  const outcome = await journal.step(step, async () => {
    try {
      return { value: await work() };
    } catch (error) {
      const code = error instanceof GptserveError ? error.code : "failed";
      // Neither says how the step would have ended.
      if (call.signal.aborted || code === "input_needed") throw error;
      thrown = error;
      return { error: { code, message: call.secrets.hide(messageOf(error)) } };
    }
  });
  if (!outcome) {
    throw new GptserveError(
      "failed",
      `"${name}" was interrupted by a restart of the server, and may or may not have taken effect`,
      {
        fix: "Check before calling it again.",
      },
    );
  }
  if ("value" in outcome) return outcome.value as Value;
  throw thrown ?? new GptserveError(outcome.error.code, outcome.error.message);
}
