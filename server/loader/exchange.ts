// What a running tool gives back, and what it may ask of its client.
import type { JsonObject, JsonSchema } from "../base/index.js";

export interface Media {
  readonly mimeType: string;
  /** Base64. */
  readonly data: string;
}

export interface Output {
  readonly text: string;
  readonly media?: readonly Media[];
  /** The uncut text, when `text` had to be cut. */
  readonly whole?: string;
  /** The whole MCP result for a caller; a model gets `text`. */
  readonly mcp?: McpResult;
  /** Set when this is an API's reply. */
  readonly reply?: ReplyHead;
  /** An output filter passed `text`, and has not seen the rest of the reply or its headers. */
  readonly isFiltered?: true;
}

/** What came before the body of an API's reply. */
export interface ReplyHead {
  readonly status: number;
  /** By lower-case name, without cookies. They are for our own steps, and no caller gets them all. */
  readonly headers: Readonly<Record<string, string>>;
  /** What a caller may know of the headers, and can act on. */
  readonly useful?: JsonObject;
  /** Where it came from. Only a workflow's step is told. */
  readonly url?: string;
  /** The body was empty, so the output's text is our own words. */
  readonly isEmpty?: true;
}

export interface McpResult {
  readonly content?: readonly JsonObject[];
  readonly structuredContent?: JsonObject;
  readonly _meta?: JsonObject;
  readonly isError?: boolean;
}

export type LogLevel = "debug" | "info" | "notice" | "warning" | "error" | "critical" | "alert" | "emergency";

export interface Elicited {
  readonly action: "accept" | "decline" | "cancel";
  readonly content?: JsonObject;
}

export interface Sampled {
  readonly role: "user" | "assistant";
  readonly content: JsonObject;
  readonly model: string;
  readonly stopReason?: string;
}

/** The client that made a call. */
export interface Peer {
  progress(progress: number, total?: number, message?: string): void;
  log(level: LogLevel, data: unknown): void;
  /** Has the user fill in a form. Under 2026-07-28 this throws, and the handler is run again with the answer. */
  elicit(params: { readonly message: string; readonly requestedSchema: JsonSchema }): Promise<Elicited>;
  /** Asks the client's model, in the same way. */
  sample(
    params: JsonObject & { readonly messages: readonly JsonObject[]; readonly maxTokens: number },
  ): Promise<Sampled>;
}
