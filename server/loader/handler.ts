import type { JsonSchema } from "../base/index.js";
import { plainTool } from "./gpt-unit.js";
import type { Handler, Tool } from "./tool.js";
import type { ToolOptions } from "./tool-options.js";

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
