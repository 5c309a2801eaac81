import type {
  ChatCompletionContentPart,
  ChatCompletionCreateParamsStreaming,
  ChatCompletionMessageParam,
} from "openai/resources/chat/completions";
import type { ChatRequest, Message } from "./types.js";

/** Fields that some models refuse, and that a request can do without. */
export const OPTIONAL_FIELDS = [
  "stream_options",
  "temperature",
  "max_tokens",
  "max_completion_tokens",
  "stream",
] as const;
export type OptionalField = (typeof OPTIONAL_FIELDS)[number];

export type WireRequest = Partial<ChatCompletionCreateParamsStreaming>;

export function toWire(request: ChatRequest, refused: ReadonlySet<OptionalField>): WireRequest {
  const tools = request.functions.map((definition) => ({ type: "function" as const, function: definition }));
  const body: WireRequest = {
    model: request.model,
    messages: toWireMessages(request.messages),
    tools: tools.length > 0 ? tools : undefined,
    temperature: request.temperature ?? 0,
    [refused.has("max_tokens") ? "max_completion_tokens" : "max_tokens"]: request.maxTokens || undefined,
    response_format: request.json ? { type: "json_object" } : undefined,
    stream: true,
    stream_options: refused.has("stream") ? undefined : { include_usage: true },
  };
  for (const field of refused) delete body[field];
  return body;
}

/** A tool message cannot hold images, and nothing may come between the results of one turn: so images follow them. */
function toWireMessages(messages: readonly Message[]): ChatCompletionMessageParam[] {
  const wire: ChatCompletionMessageParam[] = [];
  let shown: ChatCompletionContentPart[] = [];
  for (const [index, message] of messages.entries()) {
    wire.push(toWireMessage(message));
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

function toWireMessage(message: Message): ChatCompletionMessageParam {
  if (message.role === "tool") return { role: "tool", tool_call_id: message.callId, content: message.text };
  if (message.role === "user" && message.images?.length) {
    return { role: "user", content: parts(message.text, message.images) };
  }
  if (message.role !== "assistant" || message.toolCalls.length === 0) {
    return { role: message.role, content: message.text };
  }
  const calls = message.toolCalls.map(({ id, ...call }) => ({ id, type: "function" as const, function: call }));
  return { role: "assistant", content: message.text || null, tool_calls: calls };
}

function parts(text: string, images: readonly string[]): ChatCompletionContentPart[] {
  const pictures = images.map((url) => ({ type: "image_url" as const, image_url: { url } }));
  return text ? [{ type: "text", text }, ...pictures] : pictures;
}
