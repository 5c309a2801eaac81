import type { ChatRequest, Message } from "./types.js";

// Each model has its own tokeniser, so this is an estimate; a refusal for length corrects it.
const BYTES_A_TOKEN = 4;
const TOKENS_AN_IMAGE = 1000;
const SHORTEST_RESULT = 200;
const CUT_NOTE = "\n[The rest of this result was cut to fit the model's context.]";

function tokensOf(message: Message): number {
  const calls = message.role === "assistant" ? JSON.stringify(message.toolCalls) : "";
  const images = "images" in message ? (message.images?.length ?? 0) : 0;
  const attached = message.role === "assistant" ? message.attached : undefined;
  // Output items hold the text and the calls too.
  const sent = attached?.items
    ? JSON.stringify(attached.items)
    : message.text + calls + (attached ? JSON.stringify(attached) : "");
  return 4 + Buffer.byteLength(sent) / BYTES_A_TOKEN + images * TOKENS_AN_IMAGE;
}

export function estimateTokens({ messages, functions }: ChatRequest): number {
  const definitions = Buffer.byteLength(JSON.stringify(functions)) / BYTES_A_TOKEN;
  return messages.reduce((sum, message) => sum + tokensOf(message), definitions);
}

/**
 * Drops the oldest exchanges, then the oldest tool calls with their results, then the ends of the latest results.
 * System messages and the latest user message stay whole, even if they do not fit.
 */
export function trimToFit(request: ChatRequest, budget: number): ChatRequest {
  let excess = estimateTokens(request) - budget;
  if (excess <= 0) return request;
  const roles = request.messages.map(({ role }) => role);
  const latestUser = roles.lastIndexOf("user");
  const latestStep = roles.lastIndexOf("assistant");
  let dropping = true;
  const kept = request.messages.filter((message, index) => {
    if (message.role === "system" || index === latestUser) return true;
    const startsGroup = message.role === (index < latestUser ? "user" : "assistant");
    if (startsGroup) dropping = excess > 0 && (index < latestUser || index < latestStep);
    if (dropping) excess -= tokensOf(message);
    return !dropping;
  });
  return { ...request, messages: excess > 0 ? cutResults(kept, excess) : kept };
}

function cutResults(messages: readonly Message[], excess: number): Message[] {
  const isLong = ({ role, text }: Message): boolean =>
    role === "tool" && text.length > SHORTEST_RESULT + CUT_NOTE.length;
  const total = messages.filter(isLong).reduce((sum, message) => sum + tokensOf(message), 0);
  return messages.map((message) => {
    if (!isLong(message)) return message;
    const length = Math.max(SHORTEST_RESULT, message.text.length * (1 - excess / total) - CUT_NOTE.length);
    return { ...message, text: message.text.slice(0, length).replace(/[\ud800-\udbff]$/, "") + CUT_NOTE };
  });
}
