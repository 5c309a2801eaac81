import { rm } from "node:fs/promises";
import { displayName, type Tool } from "../../loader/index.js";
import type { ChatState, ToolResult } from "../../runtime/index.js";
import { saveChatState } from "./chat-state.js";
import type { RunFlags } from "./flags.js";
import { writeResult } from "./output.js";

export interface Conversation {
  readonly tool: Tool;
  readonly flags: RunFlags;
  turn(input: string, chat: ChatState | undefined): Promise<ToolResult>;
  /** The user's next message, or undefined once they have left. */
  listen(speaker: string): Promise<string | undefined>;
}

/** Runs the tool, and for as long as a chat waits, carries the user's messages to it. */
export async function converse(conversation: Conversation, input: string, saved?: ChatState): Promise<void> {
  const { tool, flags, turn, listen } = conversation;
  const { output, saveChatStateFile: stateFile } = flags;
  if (stateFile === "-" || stateFile === "stdout") {
    const { text, chat } = await turn(input, saved);
    const reply = { done: !chat, content: text, toolID: chat?.speaker ?? "", state: chat ?? null };
    return writeResult({ text: JSON.stringify(reply) }, output);
  }
  let chat = saved;
  const userStarts = !input && (chat || opensWithUser(tool));
  let message = userStarts ? await listen(chat?.speakerName ?? displayName(tool)) : input;
  while (message !== undefined) {
    const result = await turn(message, chat);
    const wasChat = chat !== undefined;
    chat = result.chat;
    if (chat && output && output !== "-") await writeResult(result);
    await writeResult(result, output);
    if (!chat) return stateFile && wasChat ? rm(stateFile, { force: true }) : undefined;
    if (stateFile) await saveChatState(stateFile, chat);
    message = await listen(chat.speakerName);
  }
}

/** A chat with instructions and no parameters greets the user; any other waits for them. */
function opensWithUser(tool: Tool): boolean {
  if (!tool.settings.chat) return false;
  return tool.kind === "bundle" || Object.keys(tool.inputSchema().properties ?? {}).length > 0;
}
