import type { CompletionUsage } from "openai/resources/completions";
import { GptserveError, isObject, type Limits, overLimit, stringifyJson, tryParseJson } from "../base/index.js";
import { Refusal } from "./failure.js";
import type { ChatReply, Usage } from "./types.js";

interface CallPiece {
  index?: number | null;
  id?: string | null;
  function?: { name?: string | null; arguments?: unknown };
}

interface Content {
  content?: string | { text?: string }[] | null;
  refusal?: string | null;
  tool_calls?: CallPiece[] | null;
}

/** A whole completion or a piece of one, as loosely as compatible endpoints write them. */
interface Chunk {
  choices?: { delta?: Content; message?: Content; finish_reason?: string | null }[];
  usage?: Partial<CompletionUsage> | null;
  error?: { code?: unknown };
}

interface OpenCall {
  index?: number | null;
  id: string;
  name: string;
  arguments: string;
}

export interface ReadOptions {
  readonly limits: Limits;
  /** Starts the ids of the calls that came without one of their own. */
  readonly idPrefix: string;
  readonly onText?: (piece: string) => void;
}

/** Reads server-sent events or one JSON document, whatever the content type claims. */
export async function readReply(lines: AsyncIterable<string>, options: ReadOptions): Promise<ChatReply> {
  const draft = new Draft(options);
  let document = "";
  for await (const line of lines) {
    if (!line.startsWith("data:")) {
      document += line;
      draft.count(line);
      continue;
    }
    const data = line.slice(5).trim();
    if (data === "[DONE]") return draft.finish();
    if (data) draft.add(data);
  }
  if (!draft.started && /^\s*</.test(document)) throw notAReply();
  if (!draft.started) draft.add(document);
  if (!draft.ended) throw cutOff();
  return draft.finish();
}

function cutOff(): Error {
  return new Error("the reply was cut off");
}

function notAReply(): GptserveError {
  return new GptserveError("unavailable", "the reply is not a chat completion", {
    fix: "Check the base URL, which often ends in /v1.",
  });
}

class Draft {
  started = false;
  ended = false;
  readonly #options: ReadOptions;
  readonly #calls: OpenCall[] = [];
  #text = "";
  #size = 0;
  #usage: Usage | undefined;

  constructor(options: ReadOptions) {
    this.#options = options;
  }

  count(text: string): void {
    const { limits } = this.#options;
    this.#size += Buffer.byteLength(text);
    if (this.#size > limits.maxOutputBytes) throw overLimit("the reply", "maxOutputBytes", limits);
  }

  add(json: string): void {
    const parsed = tryParseJson(json);
    if (!isObject(parsed)) throw cutOff();
    const { choices, usage, error } = parsed as Chunk;
    if (error) throw new Refusal(Number(error.code) || 500, json);
    if (usage) {
      const [promptTokens, completionTokens] = [usage.prompt_tokens ?? 0, usage.completion_tokens ?? 0];
      this.#usage = {
        promptTokens,
        completionTokens,
        totalTokens: usage.total_tokens ?? promptTokens + completionTokens,
      };
    }
    const choice = choices?.[0];
    this.started = true;
    if (!choice) return;
    if (choice.finish_reason === "error") throw cutOff();
    if (choice.finish_reason === "content_filter") {
      throw new GptserveError("refused", "the endpoint's content filter stopped the reply");
    }
    this.ended ||= Boolean(choice.finish_reason || (choice.message && !choice.delta));
    const { content, refusal, tool_calls } = choice.delta ?? choice.message ?? {};
    const text = (Array.isArray(content) ? content.map((part) => part.text ?? "").join("") : content) || refusal;
    if (text) {
      this.count(text);
      this.#text += text;
      this.#options.onText?.(text);
    }
    for (const piece of tool_calls ?? []) this.#addToCall(piece, !choice.delta);
  }

  #addToCall({ index, id, function: given }: CallPiece, isWhole: boolean): void {
    const name = given?.name ?? "";
    const value = given?.arguments ?? "";
    const args = typeof value === "string" ? value : stringifyJson(value);
    this.count(name + args);
    const isSame = (open: OpenCall): boolean =>
      typeof index === "number" ? open.index === index : !id || open.id === id;
    let call = isWhole ? undefined : this.#calls.filter(isSame).at(-1);
    // Some endpoints give every call the same index, or none: then a new id, or a name after whole arguments, starts one.
    const isNext =
      call && name && (id && id !== call.id ? call.name : isObject(tryParseJson(call.arguments)) && (args || !id));
    if (!call || isNext) {
      call = { index, id: id ?? "", name: "", arguments: "" };
      this.#calls.push(call);
    }
    if (name !== call.name) call.name += name;
    call.arguments += args;
  }

  finish(): ChatReply {
    const toolCalls = this.#calls.map(({ id, name, arguments: args }, position) => {
      const isOwn = id && this.#calls.findIndex((call) => call.id === id) === position;
      return { id: isOwn ? id : `${this.#options.idPrefix}${position}`, name, arguments: args };
    });
    return { text: this.#text, toolCalls, usage: this.#usage };
  }
}
