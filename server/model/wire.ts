import type {
  ChatCompletionChunk,
  ChatCompletionCreateParamsStreaming,
  ChatCompletionMessageParam,
} from "openai/resources/chat/completions";
import type { ChatReply, ChatRequest, Message, Usage } from "./types.js";

export function toWire(request: ChatRequest): ChatCompletionCreateParamsStreaming {
  const tools = request.functions.map((definition) => ({ type: "function" as const, function: definition }));
  return {
    model: request.model,
    messages: request.messages.map(toWireMessage),
    tools: tools.length > 0 ? tools : undefined,
    temperature: request.temperature ?? 0,
    max_tokens: request.maxTokens || undefined,
    response_format: request.json ? { type: "json_object" } : undefined,
    stream: true,
    stream_options: { include_usage: true },
  };
}

function toWireMessage(message: Message): ChatCompletionMessageParam {
  if (message.role === "tool") return { role: "tool", tool_call_id: message.callId, content: message.text };
  if (message.role !== "assistant" || message.toolCalls.length === 0)
    return { role: message.role, content: message.text };
  const calls = message.toolCalls.map(({ id, ...call }) => ({ id, type: "function" as const, function: call }));
  return { role: "assistant", content: message.text || null, tool_calls: calls };
}

export async function readStream(
  chunks: AsyncIterable<ChatCompletionChunk>,
  onText?: (piece: string) => void,
): Promise<ChatReply> {
  let text = "";
  let usage: Usage | undefined;
  const calls = new Map<number, { id: string; name: string; arguments: string }>();
  for await (const chunk of chunks) {
    if (chunk.usage) {
      const { prompt_tokens, completion_tokens, total_tokens } = chunk.usage;
      usage = { promptTokens: prompt_tokens, completionTokens: completion_tokens, totalTokens: total_tokens };
    }
    const delta = chunk.choices?.[0]?.delta;
    if (delta?.content) {
      text += delta.content;
      onText?.(delta.content);
    }
    for (const piece of delta?.tool_calls ?? []) {
      const call = calls.get(piece.index) ?? { id: piece.id ?? `call_${calls.size}`, name: "", arguments: "" };
      calls.set(piece.index, call);
      call.name += piece.function?.name ?? "";
      call.arguments += piece.function?.arguments ?? "";
    }
  }
  return { text, toolCalls: [...calls.values()], usage };
}
