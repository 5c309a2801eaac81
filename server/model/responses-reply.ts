import type { Response } from "openai/resources/responses/responses";
import { isObject, type JsonObject, tryParseJson } from "../base/index.js";
import { Refusal } from "./failure.js";
import {
  byteCounter,
  cutOff,
  type Draft,
  filtered,
  type RawReply,
  type ReadOptions,
  usageOf,
  withUniqueIds,
} from "./reading.js";
import type { OutputItem } from "./types.js";

const LAST_EVENTS = ["response.completed", "response.incomplete", "response.failed"];

/** Deltas are only shown as progress. The reply is taken from the finished items. */
export class ResponsesDraft implements Draft {
  readonly #options: ReadOptions;
  readonly #count: (text: string) => void;
  readonly #countItem: (text: string) => void;
  readonly #maxTokens: number;
  readonly #items: unknown[] = [];
  #response: Partial<Response> | undefined;
  #shown = "";

  constructor(options: ReadOptions, maxTokens: number) {
    this.#maxTokens = maxTokens;
    this.#options = options;
    this.#count = byteCounter(options.limits);
    this.#countItem = byteCounter(options.limits);
  }

  get ended(): boolean {
    return this.#response !== undefined;
  }

  add(event: JsonObject, json: string): void {
    const { type, delta } = event;
    if (type === "error" || event.error) throw failureOf(isObject(event.error) ? event.error : event);
    if (typeof delta === "string") {
      this.#count(delta);
      if (type !== "response.output_text.delta") return;
      this.#shown += delta;
      this.#options.onText?.(delta);
    } else if (type === "response.output_item.done") {
      this.#countItem(json);
      this.#items.push(event.item);
    } else if (LAST_EVENTS.includes(String(type)) && isObject(event.response)) {
      if (isObject(event.response.error)) throw failureOf(event.response.error);
      this.#response = event.response;
    } else if (Array.isArray(event.output)) this.#response = event;
  }

  finish(): RawReply {
    if (!this.#response) throw cutOff();
    const { output, status = "completed", incomplete_details, usage } = this.#response;
    if (incomplete_details?.reason === "content_filter") throw filtered();
    if (status !== "completed" && status !== "incomplete") throw cutOff();
    const items = (output?.length ? output : this.#items).filter(isKnownItem);
    const messages = items.filter((item) => item.type === "message");
    const calls = items.flatMap((item) => (item.type === "function_call" ? { ...item, id: item.call_id } : []));
    // Remarks on the way are not part of a final answer.
    const answers = messages.filter(({ phase }) => phase !== "commentary");
    const parts = (answers.length > 0 ? answers : messages).flatMap(({ content }) => content);
    const text = parts.map((part) => (part.type === "output_text" ? part.text : "")).join("") || this.#shown;
    if (text && !this.#shown) this.#options.onText?.(text);
    const toolCalls = withUniqueIds(calls, this.#options.idPrefix);
    // llama.cpp calls a reply completed that it stopped at the limit.
    const isAtLimit = (usage?.output_tokens ?? 0) >= this.#maxTokens;
    const endsWithWholeCall = isObject(tryParseJson(calls.at(-1)?.arguments ?? ""));
    const cut = status === "incomplete" || (isAtLimit && !endsWithWholeCall);
    const keptIds = toolCalls.every(({ id }, index) => id === calls[index]?.id);
    return {
      text,
      toolCalls,
      cut,
      refusal: parts.map((part) => (part.type === "refusal" ? part.refusal : "")).join(""),
      usage: usage ? usageOf(usage.input_tokens, usage.output_tokens, usage.total_tokens) : undefined,
      attached: !cut && keptIds && canReplay(items) ? { items } : undefined,
    };
  }
}

function isKnownItem(item: unknown): item is OutputItem {
  if (!isObject(item)) return false;
  if (item.type === "message") return Array.isArray(item.content) && item.content.every(isObject);
  return item.type === "reasoning" || item.type === "function_call";
}

/** Reasoning is refused if nothing follows it, or if it is only an id, which an endpoint that stores nothing forgot. */
function canReplay(items: readonly OutputItem[]): boolean {
  const isBare = (item: OutputItem): boolean =>
    item.type === "reasoning" && !item.encrypted_content && !item.content?.length;
  return items.length > 0 && items.at(-1)?.type !== "reasoning" && !items.some(isBare);
}

/** An error within a stream has a code in place of a status. */
function failureOf(error: JsonObject): Refusal {
  const code = String(error.code ?? error.type);
  const passing = /server|overload|timeout|^error$/.test(code) ? 500 : 400;
  return new Refusal(Number(code) || (code.includes("rate_limit") ? 429 : passing), JSON.stringify({ error }));
}
