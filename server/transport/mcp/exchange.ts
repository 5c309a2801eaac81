import type { IncomingMessage, ServerResponse } from "node:http";
import type { JsonObject } from "../../base/index.js";
import type { Caller } from "../../runtime/index.js";
import type { Reply } from "./reply.js";

/** One POST to the MCP endpoint, past the guards, with its body parsed. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly body: unknown;
  readonly caller: Caller;
  /** Set when the request has been carried out, and only its outcome is left to check and send. */
  readonly handled?: { readonly reply: Reply; readonly outcome: Promise<JsonObject> };
}

/** Serves some or all of the protocol. */
export interface Adapter {
  handle(exchange: Exchange): Promise<void>;
  /** Cancels the calls that are under way. */
  close(): Promise<void>;
}

/** Where the answers to one POST go. */
export type Answers = Pick<Reply, "onAbandon" | "send" | "finish">;

/** A POST's part in a session that answers on another connection, as the 2024 transport does. */
export interface Channel {
  readonly sessionId: string;
  readonly answers: Answers;
}

export interface Endpoint extends Adapter {
  /** With a channel, it returns once the messages are accepted or refused, which may be before they are answered. */
  handle(exchange: Exchange, channel?: Channel): Promise<void>;
}
