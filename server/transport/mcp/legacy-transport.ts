import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { stringifyJson } from "../../base/index.js";
import type { Answers } from "./exchange.js";

/**
 * Carries one POST to the SDK's server and its answers back. The SDK's own transport must choose between JSON and a
 * stream before the call starts, and refuses callers that accept only JSON.
 */
export class ExchangeTransport implements Transport {
  onmessage?: Transport["onmessage"];
  onclose?: () => void;
  readonly #reply: Answers;
  readonly #isBatch: boolean;
  readonly #expected: number;
  readonly #answers: JSONRPCMessage[] = [];
  readonly #onAnswer: (answer: JSONRPCMessage) => void;

  constructor(
    reply: Answers,
    batch: { isBatch: boolean; requests: number },
    onAnswer: (answer: JSONRPCMessage) => void,
  ) {
    this.#reply = reply;
    this.#isBatch = batch.isBatch;
    this.#expected = batch.requests;
    this.#onAnswer = onAnswer;
  }

  async start(): Promise<void> {}

  async send(message: JSONRPCMessage): Promise<void> {
    if ("method" in message) return this.#reply.send(stringifyJson(message));
    this.#onAnswer(message);
    if (this.#answers.push(message) < this.#expected) return;
    this.#reply.finish(200, stringifyJson(this.#isBatch ? this.#answers : message));
  }

  async close(): Promise<void> {
    this.onclose?.();
  }
}
