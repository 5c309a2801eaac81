import { GptserveError, messageOf } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Call, Middleware } from "../call.js";
import { ApiRefusal } from "../results/reply.js";
import type { Step } from "../types.js";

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
      const output = error instanceof ApiRefusal ? call.secrets.hideInResult(error.output) : undefined;
      return { error: { code, message: call.secrets.hide(messageOf(error)), output } };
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
  const { code, message, output } = outcome.error;
  throw thrown ?? (output ? new ApiRefusal(message, output) : new GptserveError(code, message));
}

/** Makes the rest of a tool's pipeline one step of the run. */
export function journalStep(repeatable: boolean): Middleware {
  return (call, next) => {
    if (!call.run.journal || call.providesCredential) return next(call);
    const step = { key: call.key, kind: "tool", repeatable } as const;
    return journalled(call, step, displayName(call.tool), async () => call.secrets.hideInResult(await next(call)));
  };
}
