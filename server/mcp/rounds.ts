import { GptserveError, isObject, type JsonObject, tryParseJson } from "../base/index.js";

/**
 * Questions under 2026-07-28, numbered in the order that a handler asks them. Earlier answers travel in
 * `requestState`, which needs no signature: it holds only what the client said, and is checked as a new answer is.
 */
export class Rounds {
  readonly #state: unknown;
  readonly #responses: JsonObject | undefined;
  #used: JsonObject | undefined;
  #open: JsonObject | undefined;
  #asked = 0;

  constructor(state: unknown, responses: JsonObject | undefined) {
    this.#state = state;
    this.#responses = responses;
  }

  get isWaiting(): boolean {
    return this.#open !== undefined;
  }

  async ask(method: string, params: JsonObject): Promise<unknown> {
    const key = `question-${++this.#asked}`;
    const earlier = typeof this.#state === "string" ? tryParseJson(this.#state) : undefined;
    const answer = (isObject(earlier) ? earlier[key] : undefined) ?? this.#responses?.[key];
    if (answer !== undefined) {
      this.#used = { ...this.#used, [key]: answer };
      return answer;
    }
    this.#open = { ...this.#open, [key]: { method, params } };
    throw new GptserveError("cancelled", "the call starts again when the client has answered");
  }

  result(): JsonObject {
    return { resultType: "input_required", inputRequests: this.#open, requestState: JSON.stringify(this.#used ?? {}) };
  }
}
