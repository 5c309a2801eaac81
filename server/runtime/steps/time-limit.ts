import { GptserveError, LONGEST_TIMER, overLimit } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Call } from "../call.js";

/** Runs `work` with `call.signal` also aborting at the tool's `timeout`, or else at the general limit. */
export async function withTimeLimit<T>(call: Call, work: (call: Call) => Promise<T> | T): Promise<T> {
  const outer = call.signal;
  outer.throwIfAborted();
  const seconds = call.tool.options.timeout ?? call.services.limits.commandTimeout;
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(timedOut(call)), Math.min(seconds * 1000, LONGEST_TIMER));
  const forward = (): void => controller.abort(outer.reason);
  outer.addEventListener("abort", forward);
  call.signal = controller.signal;
  try {
    return await work(call);
  } finally {
    clearTimeout(timer);
    outer.removeEventListener("abort", forward);
    call.signal = outer;
  }
}

function timedOut({ tool, services }: Call): GptserveError {
  const subject = `"${displayName(tool)}" timed out`;
  if (!tool.options.timeout) return overLimit(`${subject}: it`, "commandTimeout", services.limits);
  const fix = 'The owner can raise the tool\'s "timeout" metadata.';
  return new GptserveError("limit", `${subject} after ${tool.options.timeout} s`, { fix });
}
