import { setMaxListeners } from "node:events";
import { codeOf, GptserveError, isObject, messageOf, tryParseJson } from "../../base/index.js";
import { parameterNames, type Tool } from "../../loader/index.js";
import type { ToolCall } from "../../model/index.js";
import { checkArguments } from "../arguments/check.js";
import type { Call, CallSpec } from "../call.js";
import { takesWords } from "../kinds/shape.js";
import { ChatFinish } from "../steps/chat.js";
import type { Input, ToolResult } from "../types.js";
import { functionName, type OfferedFunction } from "./functions.js";

/** Runs all that the model asked for at once. Nothing is left running when this ends, however it does. */
export async function answerAll(
  call: Call,
  offered: readonly OfferedFunction[],
  wanted: readonly ToolCall[],
): Promise<ToolResult[]> {
  const siblings = new AbortController();
  setMaxListeners(0, siblings.signal);
  const outer = call.signal;
  outer.throwIfAborted();
  const forward = (): void => siblings.abort(outer.reason);
  outer.addEventListener("abort", forward);
  const answers = wanted.map((one) => answer(call, offered, one, { signal: siblings.signal }));
  for (const pending of answers)
    pending.catch((error: unknown) => error instanceof ChatFinish || siblings.abort(error));
  await Promise.allSettled(answers);
  outer.removeEventListener("abort", forward);
  siblings.signal.throwIfAborted();
  return Promise.all(answers);
}

/** One of the model's calls. What goes wrong goes back to the model, unless it ends the run or the chat. */
export async function answer(
  call: Call,
  offered: readonly OfferedFunction[],
  wanted: ToolCall,
  spec: Partial<CallSpec>,
): Promise<ToolResult> {
  const target = offered.find(({ name }) => name.toLowerCase() === wanted.name.toLowerCase());
  if (!target) return { text: `ERROR: can not call unknown tool named [${functionName(wanted.name)}]` };
  try {
    return await call.subCall({
      ...spec,
      tool: target.tool,
      input: spec.input ?? checkedInput(target.tool, wanted.arguments),
    });
  } catch (error) {
    if ((spec.signal ?? call.signal).aborted || endsRun(error) || error instanceof ChatFinish) throw error;
    // A chat that fails in a later turn stays open, so that the user can try again.
    if (spec.resumes) throw error;
    return { text: `ERROR: ${messageOf(error)}` };
  }
}

function endsRun(error: unknown): boolean {
  return codeOf(error) === "aborted" || codeOf(error) === "input_needed";
}

function checkedInput(tool: Tool, input: string): Input {
  const args = input.trim() ? tryParseJson(input) : {};
  if (isObject(args)) {
    // Untyped parameters take whatever the model sends, as upstream's do.
    const isTyped = Object.keys(tool.metadata).some((key) => /^(?:param\.|required$)/i.test(key));
    return isTyped ? checkArguments(tool, args) : input;
  }
  const takesText = takesWords(tool) || tool.name === "sys.chat.finish" || parameterNames(tool).length === 0;
  if (takesText && !input.trimStart().startsWith("{")) return input;
  throw new GptserveError("invalid", "the arguments are not a valid JSON object", {
    fix: "Call the tool again with one.",
  });
}
