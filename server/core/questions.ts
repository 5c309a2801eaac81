import { GptserveError, isObject, type JsonObject, tryParseJson } from "../base/index.js";
import type { InputNeeded } from "../runtime/index.js";
import { linkParams } from "./elicitation.js";
import type { CallResult } from "./served.js";

/** Each costs a look-up in the store, and a client has reason to send only one. */
const MAX_LINKS = 16;

/**
 * What a tool's call asks under 2026-07-28: a handler's questions, numbered in the order that it asks them, and links to
 * a secret's page. A response under any other key is ignored. Earlier answers travel in `requestState`, which needs no
 * signature: it holds only what the client said, and is checked as a new answer is.
 */
export class Questions {
  /** The ids of the links that the user has just agreed to open. */
  readonly acceptedLinks: readonly string[];
  /** Whether the user has answered the offer of a link during this call, either way. */
  readonly hasAnsweredLink: boolean;
  readonly #linkPrefix: string;
  readonly #earlier: JsonObject;
  readonly #responses: JsonObject;
  #used: JsonObject | undefined;
  #open: JsonObject | undefined;
  #asked = 0;

  constructor(tool: string, state: unknown, responses: JsonObject = {}) {
    const earlier = typeof state === "string" ? tryParseJson(state) : undefined;
    this.#earlier = isObject(earlier) ? earlier : {};
    this.#responses = responses;
    this.#linkPrefix = `link:${tool}:`;
    const links = Object.entries(responses).filter(([key]) => key.startsWith(this.#linkPrefix));
    this.hasAnsweredLink = links.length > 0 || this.#earlier.hasAnsweredLink === true;
    this.acceptedLinks = links
      .filter(([, answer]) => isObject(answer) && answer.action === "accept")
      .slice(-MAX_LINKS)
      .map(([key]) => key.slice(this.#linkPrefix.length));
  }

  get isWaiting(): boolean {
    return this.#open !== undefined;
  }

  async ask(method: string, params: JsonObject): Promise<unknown> {
    const key = `question-${++this.#asked}`;
    const answer = this.#earlier[key] ?? this.#responses[key];
    if (answer !== undefined) {
      this.#used = { ...this.#used, [key]: answer };
      return answer;
    }
    this.#open = { ...this.#open, [key]: { method, params } };
    throw new GptserveError("cancelled", "the call starts again when the client has answered");
  }

  /** The result that has the client offer a link to its user. */
  offerLink(needed: InputNeeded): CallResult {
    this.#open = { [this.#linkPrefix + needed.link.id]: { method: "elicitation/create", params: linkParams(needed) } };
    return this.result();
  }

  /** It takes the place of a call's result, and has no content. */
  result(): CallResult {
    const requestState = JSON.stringify({ ...this.#used, hasAnsweredLink: this.hasAnsweredLink || undefined });
    const result: JsonObject = { resultType: "input_required", inputRequests: this.#open, requestState };
    return result as CallResult;
  }
}
