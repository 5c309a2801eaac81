import { displayName } from "../../loader/index.js";
import type { Call, Middleware } from "../call.js";
import type { ChatState, ToolResult } from "../types.js";

/** Thrown by `sys.chat.finish`, and caught by the nearest chat above it, whose result `message` becomes. */
export class ChatFinish extends Error {
  override readonly name = "ChatFinish";
}

function stateOf(call: Call): Omit<ChatState, "speaker" | "speakerName"> {
  return { version: 1, input: call.resumes?.input ?? call.input, messages: call.messages };
}

/** The call has spoken, and waits for the user. */
export function paused(call: Call, said: ToolResult): ToolResult {
  return { ...said, chat: { ...stateOf(call), speaker: call.tool.id, speakerName: displayName(call.tool) } };
}

/** If one of the call's sub-calls waits for the user, the call waits too, and passes on what the first of them said. */
export function pausedBelow(call: Call, pending: readonly ToolResult[]): ToolResult | undefined {
  const first = pending.find(({ chat }) => chat);
  if (!first?.chat) return undefined;
  const { speaker, speakerName } = first.chat;
  return { ...first, chat: { ...stateOf(call), speaker, speakerName, pending } };
}

const FINISH_MARK = "CHAT FINISH: ";

/** In a chat, a command finishes it by what it prints. */
export const finishOnMark: Middleware = async (call, next) => {
  const result = await next(call);
  if (!result.text.startsWith(FINISH_MARK) || !call.chain().some(({ tool }) => tool.settings.chat)) return result;
  throw new ChatFinish(result.text.slice(FINISH_MARK.length));
};

/** A chat tool that is not a prompt waits for the user after each output. */
export const pauseChat: Middleware = async (call, next) => {
  const result = await next(call);
  return result.chat ? result : paused(call, result);
};

/** The nearest chat, or else the run's first call, takes the finishing message as its result. */
export const catchChatFinish: Middleware = async (call, next) => {
  try {
    return await next(call);
  } catch (error) {
    if (!(error instanceof ChatFinish) || (!call.tool.settings.chat && call.parent)) throw error;
    return { text: error.message };
  }
};
