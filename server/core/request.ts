import type { JsonObject } from "../base/index.js";
import type { LogLevel } from "../loader/index.js";
import type { Caller } from "../runtime/index.js";
import type { Elicit } from "./elicitation.js";
import type { Questions } from "./questions.js";

/** What an adapter knows about one request. */
export interface RequestContext {
  readonly caller: Caller;
  readonly signal: AbortSignal;
  /** Sends a notification on the request's own stream. */
  notify(method: string, params: JsonObject): void;
  /** Set when the client can open a link for its user. */
  readonly elicit?: Elicit;
  /** The ids of links that the user has just opened. */
  readonly opened?: readonly string[];
  /** What the client declared, where that is known. */
  readonly capabilities?: unknown;
  /** Set when the client can be asked during the call. */
  readonly ask?: (method: string, params: JsonObject) => Promise<unknown>;
  /** Set when the client is asked by a result, and calls again. */
  readonly questions?: Questions;
  /** Set when the client has a say in what is logged to it. */
  readonly log?: (level: LogLevel, data: unknown) => void;
}

export interface CallParams {
  readonly name: string;
  readonly arguments?: JsonObject;
  readonly _meta?: { readonly progressToken?: string | number; readonly [key: string]: unknown };
}
