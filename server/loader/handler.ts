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
}

export interface HandlerContext {
  readonly caller: { readonly id: string; readonly workspace: string };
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
