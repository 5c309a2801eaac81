import type { JsonObject, JsonSchema, Limits } from "../base/index.js";
import { plainTool } from "./gpt-unit.js";
import type { ToolOptions } from "./metadata.js";
import type { Tool } from "./tool.js";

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

export interface HandlerContext extends Peer {
  readonly caller: {
    readonly id: string;
    readonly workspace: string;
    readonly signedIn?: boolean;
    readonly scopes?: readonly string[];
    readonly locale?: string;
  };
  readonly signal: AbortSignal;
  readonly limits: Limits;
  /** Runs another tool as a part of this call. */
  call(tool: Tool, args: JsonObject): Promise<Output>;
}

/** Gets arguments that fit the tool's schema. */
export type Handler = (args: JsonObject, context: HandlerContext) => Output | Promise<Output>;

export interface HandlerDefinition {
  readonly name: string;
  readonly description: string;
  /** What it belongs to. Default: gptserve itself. */
  readonly source?: string;
  readonly properties: Readonly<Record<string, JsonSchema>>;
  readonly options: ToolOptions;
  readonly handle: Handler;
}

/** A tool whose body is a function. */
export function handlerTool({
  name,
  description,
  source = "gptserve",
  properties,
  options,
  handle,
}: HandlerDefinition): Tool {
  const schema = { type: "object", properties, required: options.required };
  const schemas = { inputSchema: () => schema, validationSchema: () => schema };
  return { ...plainTool(source, name), ...schemas, kind: "handler", description, options, handle };
}
