import { GptserveError, shorten, tryParseJson } from "../base/index.js";
import type { RawReply } from "./reading.js";
import type { ChatRequest } from "./types.js";

/** Throws for a refusal, and for a cut reply of which nothing can be used. Returns a warning for cut text. */
export function checkEnding(reply: RawReply, { model, maxTokens, json }: ChatRequest): string | undefined {
  if (reply.refusal) throw new GptserveError("refused", `the model ${model} refused: ${shorten(reply.refusal, 600)}`);
  if (!reply.cut) return undefined;
  const cut = `the reply of ${model} was cut at ${maxTokens ? `"Max Tokens: ${maxTokens}"` : "the model's token limit"}`;
  const fix = maxTokens ? 'Raise "Max Tokens"' : 'Ask for less, or set a higher "Max Tokens"';
  const call = reply.toolCalls.at(-1);
  // Handed back as a faulty call, it would be written again and cut again.
  if (call) throw new GptserveError("limit", `${cut}, within a call of "${call.name}"`, { fix: `${fix}.` });
  if (!reply.text.trim()) {
    throw new GptserveError("limit", `${cut}, before any text`, {
      fix: `${fix}. Reasoning counts too: "Metadata: reasoning: low" makes it shorter.`,
    });
  }
  if (json && tryParseJson(reply.text) === undefined) {
    throw new GptserveError("limit", `${cut}, so its JSON is not whole`, { fix: `${fix}.` });
  }
  return cut;
}
