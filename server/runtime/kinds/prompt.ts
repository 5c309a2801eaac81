import { GptserveError, overLimit } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { ToolCall } from "../../model/index.js";
import type { Call } from "../call.js";
import { presentReplies, withReplyReader } from "../prompt/api-replies.js";
import { askModel } from "../prompt/ask-model.js";
import { type OfferedFunction, offeredFunctions } from "../prompt/functions.js";
import { withLookUp } from "../prompt/look-ups.js";
import { systemMessages, userMessages } from "../prompt/messages.js";
import { answer, answerAll } from "../prompt/tool-calls.js";
import { forModel } from "../results/images.js";
import { paused, pausedBelow } from "../steps/chat.js";
import { gatherContext } from "../steps/context.js";
import type { ToolResult } from "../types.js";

/** The model loop: ask, run the calls that the model wants, and ask again until it answers in words. */
export async function runPrompt(call: Call): Promise<ToolResult> {
  const { limits, models } = call.services;
  const { settings } = call.tool;
  if (call.providesCredential) {
    throw new GptserveError("invalid", "a credential tool may not call a model", {
      at: call.tool.at(),
      fix: "Make it a command.",
    });
  }
  const own = withLookUp(offeredFunctions(call.tool, call.agents));
  const request = {
    model: settings.modelName || models.defaultModel,
    temperature: settings.temperature,
    maxTokens: settings.maxTokens,
    json: settings.jsonResponse,
    reasoning: call.tool.options.reasoning,
  };
  let results = call.resumes?.pending ? await resumeNested(call, own, call.resumes.pending) : undefined;
  for (let turn = 0; ; turn++) {
    const waiting = results && pausedBelow(call, results);
    if (waiting) return waiting;
    if (turn === limits.maxModelTurns) throw overLimit(`"${displayName(call.tool)}"`, "maxModelTurns", limits);
    const said = results ? toolMessages(lastCalls(call), await presentReplies(call, results)) : userMessages(call);
    // Context is fetched before each request, as it may tell of what the last calls changed.
    call.context = await gatherContext(call);
    call.messages = [...systemMessages(call), ...call.messages.filter(({ role }) => role !== "system"), ...said];
    const offered = withReplyReader(call, own);
    const functions = offered.map(({ name, description, parameters }) => ({ name, description, parameters }));
    const { text, toolCalls, attached, cut } = await askModel(call, { ...request, functions, messages: call.messages });
    call.messages = [...call.messages, { role: "assistant", text, toolCalls, attached }];
    if (toolCalls.length === 0) {
      const result = { text: cut ? warnOfCut(call, text, cut) : text };
      return settings.chat ? paused(call, result) : result;
    }
    results = await answerAll(call, offered, toolCalls);
  }
}

/** The owner reads the log. A caller or a calling model does not, and is told in the text. */
function warnOfCut(call: Call, text: string, cut: string): string {
  const { log, policy } = call.services;
  log.warn(`"${displayName(call.tool)}": ${cut}`);
  const isOwnersOutput = policy.trusted && !call.parent;
  return isOwnersOutput || call.role !== "tool" ? text : `${text}\n\n[Warning: ${cut}.]`;
}

function lastCalls({ messages }: Call): readonly ToolCall[] {
  const last = messages.at(-1);
  return last?.role === "assistant" ? last.toolCalls : [];
}

function toolMessages(wanted: readonly ToolCall[], results: readonly ToolResult[]): Call["messages"] {
  return wanted.map(({ id }, index) => ({ role: "tool", callId: id, ...forModel(results[index] ?? { text: "" }) }));
}

/** The user's message goes to the first nested chat that is still open. */
async function resumeNested(
  call: Call,
  offered: readonly OfferedFunction[],
  pending: readonly ToolResult[],
): Promise<ToolResult[]> {
  const index = pending.findIndex(({ chat }) => chat);
  const wanted = lastCalls(call)[index];
  if (!wanted) throw new GptserveError("invalid", "the chat state is damaged", { fix: "Start a new chat." });
  return pending.with(index, await answer(call, offered, wanted, { input: call.input, resumes: pending[index]?.chat }));
}
