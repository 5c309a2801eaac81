import { GptserveError, messageOf, overLimit } from "../base/index.js";
import { displayName } from "../loader/index.js";
import { runBody } from "./body.js";
import type { Call } from "./call.js";
import { ChatFinish } from "./chat-finish.js";
import { applyCredentials, forgetRejected } from "./credentials.js";
import { filterInput, filterOutput } from "./filters.js";
import type { ToolResult } from "./types.js";

/** Runs one call, or one turn of a chat, from its first event to its last. */
export async function execute(call: Call): Promise<ToolResult> {
  call.signal.throwIfAborted();
  checkDepth(call);
  call.emit({ type: "callStart", tool: displayName(call.tool), role: call.role, input: call.input });
  // The owner may see all, and a credential tool's output is the secret itself.
  const hides = !call.services.policy.trusted && !call.providesCredential;
  try {
    const raw = await filtered(call);
    const result = hides ? call.secrets.hideInResult(raw) : raw;
    call.emit({ type: "callFinish", output: result.text });
    return result;
  } catch (error) {
    if (error instanceof ChatFinish) {
      call.emit({ type: "callFinish", output: error.message });
      throw hides ? new ChatFinish(call.secrets.hide(error.message)) : error;
    }
    call.emit({ type: "callFail", error: messageOf(error) });
    throw hides ? call.secrets.hideInError(error) : error;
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

/** Filters see a tool's own messages, not those that pass through it to and from a nested chat. */
async function filtered(call: Call): Promise<ToolResult> {
  if (!call.resumes?.pending) call.input = await filterInput(call);
  await applyCredentials(call);
  let result: ToolResult;
  try {
    result = await runBody(call);
  } catch (error) {
    if (!(error instanceof ChatFinish)) throw await forgetRejected(call, error);
    if (!call.tool.settings.chat && call.parent) throw error;
    result = { text: error.message };
  }
  return result.chat?.pending ? result : filterOutput(call, result);
}
