import { rename, writeFile } from "node:fs/promises";
import { GptserveError, isObject, type Limits, tryParseJson } from "../../base/index.js";
import type { ChatState } from "../../runtime/index.js";
import { readSource } from "./input.js";
import { cannotWrite } from "./output.js";

/** `given` is JSON or a file's name. The whole of what one turn printed is taken as well as its `state`. */
export async function readChatState(given: string | undefined, limits: Limits): Promise<ChatState | undefined> {
  if (!given) return undefined;
  const isInline = /^\s*(?:\{|null\s*$)/.test(given);
  const text = isInline ? given : await readSource(given, "maxOutputBytes", limits);
  const parsed = tryParseJson(text.trim() || "null");
  const state = isObject(parsed) && "done" in parsed ? (parsed.state ?? null) : parsed;
  if (state === null) return undefined;
  const fault = faultOf(state);
  if (!fault) return state as ChatState;
  throw new GptserveError("invalid", `this is not a chat state: ${fault}`, {
    at: { file: isInline ? "--chat-state" : given },
    fix: 'Give what --save-chat-state-file wrote, or "null" for a new chat.',
  });
}

/** Never leaves half a state behind. */
export async function saveChatState(file: string, state: ChatState): Promise<void> {
  const draft = `${file}.${process.pid}.tmp`;
  await writeFile(draft, JSON.stringify(state), { mode: 0o600 })
    .then(() => rename(draft, file))
    .catch((error) => cannotWrite(file, "--save-chat-state-file", error));
}

function faultOf(state: unknown): string | undefined {
  if (!isObject(state)) return "it is not a JSON object";
  if (state.version !== 1) return `its version is ${state.version ?? "missing"}, and we read version 1`;
  const missing = ["speaker", "speakerName", "input"].find((key) => typeof state[key] !== "string");
  if (missing) return `"${missing}" must be text`;
  if (!isListOf(state.messages, isMessage)) return '"messages" must be a list of messages';
  const pending = state.pending ?? [];
  if (!isListOf(pending, (result) => hasText(result, "text"))) return '"pending" must be a list of results';
  return (pending as { chat?: unknown }[]).map(({ chat }) => (chat ? faultOf(chat) : undefined)).find(Boolean);
}

function isMessage(message: unknown): boolean {
  if (!isObject(message) || !hasText(message, "text")) return false;
  if (message.role === "assistant")
    return isListOf(message.toolCalls, (call) => hasText(call, "id", "name", "arguments"));
  return message.role === "tool" ? hasText(message, "callId") : message.role === "system" || message.role === "user";
}

function hasText(value: unknown, ...keys: string[]): boolean {
  return isObject(value) && keys.every((key) => typeof value[key] === "string");
}

function isListOf(value: unknown, fits: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(fits);
}
