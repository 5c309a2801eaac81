import type { IncomingMessage, ServerResponse } from "node:http";
import type { Caller } from "../runtime/index.js";

/** One POST to the MCP endpoint, past the guards, with its body parsed. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly body: unknown;
  readonly caller: Caller;
}

/** Serves one era of the protocol. */
export interface Adapter {
  handle(exchange: Exchange): Promise<void>;
  /** Cancels the calls that are under way. */
  close(): Promise<void>;
}
