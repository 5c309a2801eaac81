import type {
  ResponseCreateParamsStreaming,
  ResponseInputImage,
  ResponseInputItem,
  ResponseInputText,
} from "openai/resources/responses/responses";
import type { ChatRequest, Message } from "./types.js";

/** The API refuses a lower limit. */
const FEWEST_OUTPUT_TOKENS = 16;

export function toResponsesBody(request: ChatRequest): Partial<ResponseCreateParamsStreaming> {
  // Strict is the default here, and would make the model fill in every optional argument.
  const tools = request.functions.map((definition) => ({ type: "function" as const, ...definition, strict: false }));
  return {
    model: request.model,
    // System messages go here too, as JSON mode does not look for its instruction in `instructions`.
    input: request.messages.flatMap(toItems),
    tools: tools.length > 0 ? tools : undefined,
    temperature: request.temperature ?? 0,
    max_output_tokens: request.maxTokens ? Math.max(request.maxTokens, FEWEST_OUTPUT_TOKENS) : undefined,
    text: request.json ? { format: { type: "json_object" } } : undefined,
    reasoning: request.reasoning && { effort: request.reasoning },
    // The endpoint keeps nothing, so reasoning has to travel with the conversation.
    store: false,
    include: ["reasoning.encrypted_content"],
    stream: true,
  };
}

function toItems(message: Message): ResponseInputItem[] {
  if (message.role === "system") return [{ type: "message", role: "system", content: message.text }];
  if (message.role === "user") return [{ type: "message", role: "user", content: contentOf(message) }];
  if (message.role === "tool") {
    return [{ type: "function_call_output", call_id: message.callId, output: contentOf(message) }];
  }
  if (message.attached?.items) return [...message.attached.items];
  const calls = message.toolCalls.map(({ id, ...call }) => ({ type: "function_call" as const, call_id: id, ...call }));
  return message.text ? [{ type: "message", role: "assistant", content: message.text }, ...calls] : calls;
}

function contentOf(message: {
  text: string;
  images?: readonly string[];
}): string | (ResponseInputText | ResponseInputImage)[] {
  const { text, images = [] } = message;
  if (images.length === 0) return text;
  const pictures = images.map((url): ResponseInputImage => ({ type: "input_image", image_url: url, detail: "auto" }));
  return text ? [{ type: "input_text", text }, ...pictures] : pictures;
}
