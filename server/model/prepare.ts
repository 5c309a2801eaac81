import type { ChatRequest, Message } from "./types.js";

const NO_INPUT = "{}";
const JSON_INSTRUCTION = "Reply with one JSON object.";

/** Adds what endpoints insist on. It is added only to what is sent, so stored chats and cache keys do not hold it. */
export function withRequiredTurns(request: ChatRequest): ChatRequest {
  const messages = request.messages.map((message) =>
    message.role === "user" && !message.text && !message.images?.length ? { ...message, text: NO_INPUT } : message,
  );
  const found = messages.findIndex(({ role }) => role !== "system");
  const start = found < 0 ? messages.length : found;
  if (messages[start]?.role !== "user") messages.splice(start, 0, { role: "user", text: NO_INPUT });
  if (request.json) {
    // Many chat templates take only one system message.
    const system = messages[0]?.role === "system" ? messages.shift() : undefined;
    messages.unshift({ role: "system", text: system ? `${system.text}\n${JSON_INSTRUCTION}` : JSON_INSTRUCTION });
  }
  return { ...request, messages };
}

/** Leaves only the attachments that came from `origin`, since other models refuse them. Without one, none is left. */
export function withAttachmentsOf(request: ChatRequest, origin?: string): ChatRequest {
  const strip = (message: Message): Message =>
    message.role === "assistant" && message.attached?.origin !== origin ? { ...message, attached: undefined } : message;
  return { ...request, messages: request.messages.map(strip) };
}
