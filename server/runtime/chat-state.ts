import { displayName } from "../loader/index.js";
import type { Call } from "./call.js";
import type { ChatState, ToolResult } from "./types.js";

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
