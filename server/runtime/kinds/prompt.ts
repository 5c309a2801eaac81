import { codeOf, isObject, messageOf, overLimit, tryParseJson } from "../../base/index.js";
import { displayName, linksFor, type ToolOf } from "../../loader/index.js";
import type { Message, ToolCall } from "../../model/index.js";
import type { Call } from "../call.js";
import { type OfferedFunction, offeredFunctions, TEXT_PARAMETER } from "../functions.js";
import type { ToolResult } from "../types.js";

const INTERNAL_PROMPT =
  "You are one tool within a program. Apply the instructions below to the input, calling the functions that you need, " +
  "and finish each step before the next. Reply with the result alone, without describing how you got it.";

/** The model loop: ask, run the calls that the model wants, and ask again until it answers in words. */
export async function runPrompt(call: Call, tool: ToolOf<"prompt">): Promise<ToolResult> {
  const { models, limits, defaultModel } = call.services;
  const { settings } = tool;
  const offered = offeredFunctions(linksFor(tool, "tool"));
  const system = [...(settings.internalPrompt === false ? [] : [INTERNAL_PROMPT]), tool.text].join("\n");
  const user = userText(call.input);
  const messages: Message[] = [{ role: "system", text: system }];
  if (user) messages.push({ role: "user", text: user });
  const request = {
    model: settings.modelName ?? defaultModel,
    functions: offered.map(({ name, description, parameters }) => ({ name, description, parameters })),
    temperature: settings.temperature,
    maxTokens: settings.maxTokens,
    json: settings.jsonResponse,
  };
  for (let turn = 0; turn < limits.maxModelTurns; turn++) {
    const onText = (text: string): void => call.emit({ type: "callProgress", text });
    const { text, toolCalls, usage } = await models.chat({ ...request, messages }, { signal: call.signal, onText });
    call.emit({ type: "modelReply", model: request.model, usage });
    if (toolCalls.length === 0) return { text };
    const answers = await Promise.all(toolCalls.map((wanted) => answer(call, offered, wanted)));
    messages.push({ role: "assistant", text, toolCalls }, ...answers);
  }
  throw overLimit(`"${displayName(tool)}"`, "maxModelTurns", limits);
}

function userText(input: string): string {
  const args = tryParseJson(input);
  if (!isObject(args)) return input;
  const keys = Object.keys(args);
  if (keys.length === 1 && typeof args[TEXT_PARAMETER] === "string") return args[TEXT_PARAMETER];
  return keys.length === 0 ? "" : input;
}

async function answer(call: Call, offered: readonly OfferedFunction[], wanted: ToolCall): Promise<Message> {
  const reply = (text: string): Message => ({ role: "tool", callId: wanted.id, text });
  const target = offered.find(({ name }) => name.toLowerCase() === wanted.name.toLowerCase());
  if (!target) return reply(`ERROR: can not call unknown tool named [${wanted.name}]`);
  try {
    return reply((await call.subCall({ tool: target.tool, input: wanted.arguments })).text);
  } catch (error) {
    if (call.signal.aborted || codeOf(error) === "aborted") throw error;
    return reply(`ERROR: ${messageOf(error)}`);
  }
}
