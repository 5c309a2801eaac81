import { GptserveError, messageOf, overLimit } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Call, Runner } from "../call.js";
import type { ToolResult } from "../types.js";
import { ChatFinish } from "./chat.js";

/** Reports a call's start and end, and hides secrets in all that leaves it. */
export async function observe(call: Call, next: Runner): Promise<ToolResult> {
  const { secrets, providesCredential, run, tool, role } = call;
  call.signal.throwIfAborted();
  checkDepth(call);
  const shown = (text: string): string => (providesCredential ? "" : secrets.hide(text));
  if (run.onEvent) call.emit({ type: "callStart", tool: displayName(tool), role, input: shown(call.input) });
  // The owner may see all, and a credential tool's output is the secret itself.
  const hides = !call.services.policy.trusted && !providesCredential;
  try {
    const raw = await next(call);
    const result = hides ? secrets.hideInResult(raw) : raw;
    if (run.onEvent) call.emit({ type: "callFinish", output: hides ? result.text : shown(result.text) });
    return result;
  } catch (error) {
    if (error instanceof ChatFinish) {
      call.emit({ type: "callFinish", output: shown(error.message) });
      throw hides ? new ChatFinish(secrets.hide(error.message)) : error;
    }
    call.emit({ type: "callFail", error: shown(messageOf(error)) });
    throw hides ? secrets.hideInError(error) : error;
  }
}

function checkDepth(call: Call): void {
  const { limits } = call.services;
  if (call.depth <= limits.maxCallDepth) return;
  const chain = call.chain().map(({ tool }) => displayName(tool));
  const { reason, fix } = overLimit(`the call chain ${chain.join(" → ")}`, "maxCallDepth", limits);
  // Given back to the model as a result, run-away recursion would only branch and go on.
  throw new GptserveError("aborted", reason, { fix });
}
