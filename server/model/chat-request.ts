import type {
  ChatCompletionContentPart,
  ChatCompletionCreateParamsStreaming,
  ChatCompletionMessageParam,
} from "openai/resources/chat/completions";
import type { JsonObject } from "../base/index.js";
import type { Dialect } from "./dialect.js";
import type { ChatRequest, Message } from "./types.js";

/** What Google documents for a call that its model did not sign. */
const NO_SIGNATURE = { extra_content: { google: { thought_signature: "skip_thought_signature_validator" } } };

export function toChatBody(request: ChatRequest, dialect: Dialect): Partial<ChatCompletionCreateParamsStreaming> {
  const { refused } = dialect;
  const tools = request.functions.map((definition) => ({ type: "function" as const, function: definition }));
  return {
    model: request.model,
    messages: toWireMessages(request.messages, dialect),
    tools: tools.length > 0 ? tools : undefined,
    temperature: request.temperature ?? 0,
    [refused.includes("max_tokens") ? "max_completion_tokens" : "max_tokens"]: request.maxTokens || undefined,
    response_format: request.json ? { type: "json_object" } : undefined,
    reasoning_effort: request.reasoning,
    stream: true,
    stream_options: refused.includes("stream") ? undefined : { include_usage: true },
  };
}

/** A tool message cannot hold images, and nothing may come between the results of one turn: so images follow them. */
function toWireMessages(messages: readonly Message[], dialect: Dialect): ChatCompletionMessageParam[] {
  const wire: ChatCompletionMessageParam[] = [];
  let shown: ChatCompletionContentPart[] = [];
  for (const [index, message] of messages.entries()) {
    wire.push(toWireMessage(message, dialect));
    if (message.role === "tool" && message.images?.length) {
      shown.push(...parts(`Images returned by the call ${message.callId}:`, message.images));
    }
    if (shown.length > 0 && messages[index + 1]?.role !== "tool") {
      wire.push({ role: "user", content: shown });
      shown = [];
    }
  }
  return wire;
}

function toWireMessage(message: Message, { demands, refusedAttachments }: Dialect): ChatCompletionMessageParam {
  if (message.role === "tool") return { role: "tool", tool_call_id: message.callId, content: message.text };
  if (message.role === "user" && message.images?.length) {
    return { role: "user", content: parts(message.text, message.images) };
  }
  if (message.role !== "assistant") return { role: message.role, content: message.text };
  const { text, toolCalls, attached } = message;
  const taken = (fields: JsonObject = {}): JsonObject =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => !refusedAttachments.includes(name)));
  const fields = {
    ...(demands.includes("reasoning_content") && { reasoning_content: " " }),
    ...taken(attached?.fields),
  };
  if (toolCalls.length === 0) return { ...fields, role: "assistant", content: text };
  const calls = toolCalls.map(({ id, ...call }, index) => ({
    ...(index === 0 && demands.includes("thought_signature") && NO_SIGNATURE),
    ...taken(attached?.callFields?.[index]),
    id,
    type: "function" as const,
    function: call,
  }));
  return { ...fields, role: "assistant", content: text || null, tool_calls: calls };
}

function parts(text: string, images: readonly string[]): ChatCompletionContentPart[] {
  const pictures = images.map((url) => ({ type: "image_url" as const, image_url: { url } }));
  return text ? [{ type: "text", text }, ...pictures] : pictures;
}
