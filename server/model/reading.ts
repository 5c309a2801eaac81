import { GptserveError, isObject, type JsonObject, type Limits, overLimit, tryParseJson } from "../base/index.js";
import type { Attached, ToolCall, Usage } from "./types.js";

export interface ReadOptions {
  readonly limits: Limits;
  /** Starts the ids of the calls that came without one of their own. */
  readonly idPrefix: string;
  readonly onText?: (piece: string) => void;
}

/** A reply as either API gave it, before it is judged. */
export interface RawReply {
  readonly text: string;
  readonly toolCalls: readonly ToolCall[];
  readonly usage?: Usage;
  readonly attached?: Omit<Attached, "origin">;
  /** It ran out of tokens. */
  readonly cut: boolean;
  /** The model's words, if it declined to answer. */
  readonly refusal: string;
}

/** Puts a reply together from one API's events. */
export interface Draft {
  readonly ended: boolean;
  add(event: JsonObject, json: string): void;
  finish(): RawReply;
}

/** Reads server-sent events or one JSON document, whatever the content type claims. */
export async function readReply(lines: AsyncIterable<string>, draft: Draft, limits: Limits): Promise<RawReply> {
  const count = byteCounter(limits);
  let document = "";
  let streamed = false;
  const add = (json: string): void => {
    const event = tryParseJson(json);
    if (!isObject(event)) throw cutOff();
    draft.add(event, json);
  };
  for await (const line of lines) {
    if (line.startsWith("event:")) continue;
    if (!line.startsWith("data:")) {
      document += line;
      count(line);
      continue;
    }
    const data = line.slice(5).trim();
    if (data === "[DONE]") return draft.finish();
    if (data) add(data);
    streamed ||= Boolean(data);
  }
  if (!streamed && /^\s*</.test(document)) {
    throw new GptserveError("unavailable", "the reply is a web page, not a model's", {
      fix: "Check the base URL, which often ends in /v1.",
    });
  }
  if (!streamed) add(document);
  if (!draft.ended) throw cutOff();
  return draft.finish();
}

/** Throws once the texts that it was given are over the limit together. */
export function byteCounter(limits: Limits): (text: string) => void {
  let size = 0;
  return (text) => {
    size += Buffer.byteLength(text);
    if (size > limits.maxOutputBytes) throw overLimit("the reply", "maxOutputBytes", limits);
  };
}

export function withUniqueIds(calls: readonly ToolCall[], idPrefix: string): ToolCall[] {
  return calls.map(({ id, name, arguments: args }, position) => {
    const isOwn = id && calls.findIndex((call) => call.id === id) === position;
    return { id: isOwn ? id : `${idPrefix}${position}`, name, arguments: args };
  });
}

export function usageOf(promptTokens = 0, completionTokens = 0, total?: number): Usage {
  return { promptTokens, completionTokens, totalTokens: total ?? promptTokens + completionTokens };
}

export function cutOff(): Error {
  return new Error("the reply was cut off");
}

export function filtered(): GptserveError {
  return new GptserveError("refused", "the endpoint's content filter stopped the reply");
}
