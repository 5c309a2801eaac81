import { GptserveError, messageOf, type Scrub, scrubber } from "../../base/index.js";
import type { ReplyHead } from "../../loader/index.js";
import { ApiRefusal } from "../results/reply.js";
import type { ToolResult } from "../types.js";

/** A line of a key file gives the key away in part, so each long one counts by itself. */
const MIN_SECRET_LINE = 16;
/** As many characters of progress as a stored run keeps. */
const GLIMPSE = 4000;

/** The secret values that one run knows of, and the means to keep them out of all that leaves it. */
export class Secrets {
  readonly #base: Secrets | undefined;
  readonly #values = new Set<string>();
  #scrub: Scrub | undefined;
  /** Results in which all secrets known so far are hidden. A large one is costly to search again. */
  #clean: WeakSet<ToolResult> | undefined;

  /** `base` holds those that every run knows of. */
  constructor(base?: Secrets) {
    this.#base = base;
  }

  get isEmpty(): boolean {
    return this.#values.size === 0 && (this.#base?.isEmpty ?? true);
  }

  add(value: string | undefined): void {
    if (!value || this.#values.has(value)) return;
    const lines = value.split(/\r?\n/).filter((line) => line.length >= MIN_SECRET_LINE);
    for (const part of [value, value.trim(), ...lines]) this.#values.add(part);
    this.#scrub = undefined;
    this.#clean = undefined;
  }

  hide(text: string): string {
    if (this.#values.size > 0) this.#scrub ??= scrubber([...this.#values]);
    const own = this.#scrub?.(text) ?? text;
    return this.#base?.hide(own) ?? own;
  }

  hideInResult(result: ToolResult): ToolResult {
    if (this.isEmpty || this.#clean?.has(result)) return result;
    const media = result.media?.map(({ mimeType, data }) => ({ mimeType, data: this.#hideInBase64(data) }));
    const hidden = {
      ...result,
      text: this.hide(result.text),
      whole: result.whole && this.hide(result.whole),
      media,
      mcp: result.mcp && this.hideInJson(result.mcp),
      reply: result.reply && this.#hideInHead(result.reply),
    };
    this.#clean ??= new WeakSet();
    this.#clean.add(hidden);
    return hidden;
  }

  /** A copy of a JSON value, with secrets hidden in each of its strings and keys. */
  hideInJson<Value>(value: Value): Value {
    if (typeof value === "string") return this.hide(value) as Value;
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => this.hideInJson(item)) as Value;
    if ("toJSON" in value && typeof value.toJSON === "function") return this.hideInJson(value.toJSON());
    const isMedia = "type" in value && (value.type === "image" || value.type === "audio");
    const bytesKey = isMedia ? "data" : "uri" in value && "blob";
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [
        this.hide(key),
        this.hideInJson(key === bytesKey && typeof item === "string" ? this.#hideInBase64(item) : item),
      ]),
    ) as Value;
  }

  /** One search of all values shows that most replies have nothing to hide. */
  #hideInHead(head: ReplyHead): ReplyHead {
    const values = [...Object.values(head.headers), head.url ?? ""].join("\n");
    const hidden =
      this.hide(values) === values
        ? head
        : { ...head, headers: this.hideInJson(head.headers), url: head.url && this.hide(head.url) };
    return head.useful ? { ...hidden, useful: this.hideInJson(head.useful) } : hidden;
  }

  #hideInBase64(data: string): string {
    const bytes = Buffer.from(data, "base64").toString("latin1");
    const hidden = this.hide(bytes);
    return hidden === bytes ? data : Buffer.from(hidden, "latin1").toString("base64");
  }

  hideInError(error: unknown): unknown {
    const message = messageOf(error);
    const hidden = this.hide(message);
    if (error instanceof ApiRefusal) return new ApiRefusal(hidden, this.hideInResult(error.output));
    return hidden === message
      ? error
      : new GptserveError(error instanceof GptserveError ? error.code : "failed", hidden);
  }
}

/** Hides secrets in text that comes in pieces. A piece may end inside one, so an unfinished line is held back. */
export class HidingStream {
  readonly #secrets: Secrets;
  readonly #isWhole: boolean;
  #held = "";

  /** Unless `isWhole`, only the last lines of a large piece are passed on. */
  constructor(secrets: Secrets, isWhole: boolean) {
    this.#secrets = secrets;
    this.#isWhole = isWhole;
  }

  write(piece: string): string {
    if (this.#secrets.isEmpty) return piece;
    const end = piece.lastIndexOf("\n") + 1;
    if (end === 0) {
      // An endless line is dropped, as progress is only a glimpse.
      this.#held = this.#held.length > 65_536 ? this.#held : this.#held + piece;
      return "";
    }
    const whole = this.#held.length > 65_536 ? "…\n" : this.#held + piece.slice(0, end);
    this.#held = piece.slice(end);
    const isCut = !this.#isWhole && whole.length > GLIMPSE;
    return this.#secrets.hide(isCut ? whole.slice(whole.lastIndexOf("\n", whole.length - GLIMPSE) + 1) : whole);
  }
}
