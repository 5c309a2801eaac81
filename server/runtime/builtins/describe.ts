import { hashOf, type JsonObject } from "../../base/index.js";
import type { Tool } from "../../loader/index.js";
import type { Message, ToolCall } from "../../model/index.js";
import type { Call } from "../call.js";

/** An id holds the path of the tool's file, which only the owner may see. */
export function toolId(call: Call, tool: Tool): string {
  return call.services.policy.trusted || tool.kind === "builtin" ? tool.id : hashOf(tool.id, 16);
}

/** A tool in upstream's JSON. Its body, metadata and place are only for the owner. */
export function describeTool(call: Call, tool: Tool): JsonObject {
  const { name, description, settings, metadata } = tool;
  const open = { id: toolId(call, tool), name, description, chat: settings.chat, arguments: tool.inputSchema() };
  if (!call.services.policy.trusted) return open;
  return {
    ...settings,
    ...open,
    instructions: tool.kind === "prompt" ? tool.text : undefined,
    metaData: metadata,
    source: { location: tool.source, lineNo: tool.at().line },
    workingDir: tool.dir,
  };
}

/** A call's conversation in upstream's JSON. */
export function describeChat(call: Call): JsonObject {
  const { id, tool, messages, services } = call;
  const asked = new Map<string, ToolCall>();
  const describe = (message: Message): JsonObject => {
    const calls = message.role === "assistant" ? message.toolCalls : [];
    for (const wanted of calls) asked.set(wanted.id, wanted);
    const answered = message.role === "tool" ? asked.get(message.callId) : undefined;
    const text = message.text ? [{ text: message.text }] : [];
    const content = [...text, ...calls.map((wanted) => ({ toolCall: describeToolCall(wanted) }))];
    return { role: message.role, content, toolCall: answered && describeToolCall(answered) };
  };
  const model = tool.settings.modelName ?? services.models.defaultModel;
  const completion = { model, messages: messages.map(describe), chat: tool.settings.chat };
  return { id, tool: describeTool(call, tool), completion };
}

function describeToolCall({ id, ...called }: ToolCall): JsonObject {
  return { id, function: called };
}
