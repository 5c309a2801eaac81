import type { CompletionUsage } from "openai/resources/completions";
import { isObject, type JsonObject, stringifyJson, tryParseJson } from "../base/index.js";
import { mergeFields } from "./attachments.js";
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
import type { Usage } from "./types.js";

/** Fields that the protocol defines. Any other is the provider's own. */
const STANDARD_FIELDS = ["role", "annotations", "audio", "function_call", "index", "type"];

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
  fields: JsonObject;
}

export class ChatDraft implements Draft {
  ended = false;
  readonly #options: ReadOptions;
  readonly #count: (text: string) => void;
  readonly #calls: OpenCall[] = [];
  #text = "";
  #refusal = "";
  #cut = false;
  #fields: JsonObject = {};
  #usage: Usage | undefined;

  constructor(options: ReadOptions) {
    this.#options = options;
    this.#count = byteCounter(options.limits);
  }

  add({ choices, usage, error }: Chunk, json: string): void {
    if (error) throw new Refusal(Number(error.code) || 500, json);
    if (usage) this.#usage = usageOf(usage.prompt_tokens ?? 0, usage.completion_tokens ?? 0, usage.total_tokens);
    const choice = choices?.[0];
    if (!choice) return;
    if (choice.finish_reason === "error") throw cutOff();
    if (choice.finish_reason === "content_filter") throw filtered();
    this.#cut ||= /length|max_tokens/i.test(choice.finish_reason ?? "");
    this.ended ||= Boolean(choice.finish_reason || (choice.message && !choice.delta));
    const { content, refusal, tool_calls, ...further } = choice.delta ?? choice.message ?? {};
    const text = Array.isArray(content) ? content.map((part) => part.text ?? "").join("") : content;
    this.#count((text ?? "") + (refusal ?? ""));
    this.#refusal += refusal ?? "";
    if (text) {
      this.#text += text;
      this.#options.onText?.(text);
    }
    this.#fields = this.#withOwnFields(this.#fields, further);
    for (const piece of tool_calls ?? []) this.#addToCall(piece, !choice.delta);
  }

  #withOwnFields(earlier: JsonObject, piece: object): JsonObject {
    const own = Object.entries(piece).filter(([name, value]) => value !== null && !STANDARD_FIELDS.includes(name));
    for (const [, value] of own) this.#count(stringifyJson(value));
    return mergeFields(earlier, Object.fromEntries(own));
  }

  #addToCall({ index, id, function: given, ...further }: CallPiece, isWhole: boolean): void {
    const name = given?.name ?? "";
    const value = given?.arguments ?? "";
    const args = typeof value === "string" ? value : stringifyJson(value);
    this.#count(name + args);
    const isSame = (open: OpenCall): boolean =>
      typeof index === "number" ? open.index === index : !id || open.id === id;
    let call = isWhole ? undefined : this.#calls.filter(isSame).at(-1);
    // Some endpoints give every call the same index, or none: then a new id, or a name after whole arguments, starts one.
    const isNext =
      call && name && (id && id !== call.id ? call.name : isObject(tryParseJson(call.arguments)) && (args || !id));
    if (!call || isNext) {
      call = { index, id: id ?? "", name: "", arguments: "", fields: {} };
      this.#calls.push(call);
    }
    if (name !== call.name) call.name += name;
    call.arguments += args;
    call.fields = this.#withOwnFields(call.fields, further);
  }

  finish(): RawReply {
    const callFields = this.#calls.map(({ fields }) => fields);
    const hasFields = [this.#fields, ...callFields].some((fields) => Object.keys(fields).length > 0);
    return {
      text: this.#text,
      toolCalls: withUniqueIds(this.#calls, this.#options.idPrefix),
      usage: this.#usage,
      attached: hasFields ? { fields: this.#fields, callFields } : undefined,
      cut: this.#cut,
      refusal: this.#refusal,
    };
  }
}
