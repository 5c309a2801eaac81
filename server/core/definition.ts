import { isObject, type JsonObject, type JsonSchema, shorten } from "../base/index.js";
import { displayName, isReadOnly, type Tool } from "../loader/index.js";
import { callSchema, kindOf } from "../runtime/index.js";
import type { Access, Annotations, ToolDefinition } from "./served.js";

export function defineTool(tool: Tool, name: string, access: Access): ToolDefinition {
  const securitySchemes = [access ? { type: "oauth2", scopes: access } : { type: "noauth" }];
  const title = titleOf(tool);
  const inputSchema = callSchema(tool);
  return {
    name,
    title,
    description: tool.description || title,
    inputSchema,
    outputSchema: outputSchemaOf(tool),
    annotations: annotationsOf(tool, title),
    securitySchemes,
    _meta: { ...metaOf(tool, inputSchema), securitySchemes },
  };
}

export function titleOf(tool: Tool): string {
  const own = tool.options.title?.trim();
  if (own) return own;
  if (tool.kind === "operation" && tool.operation.summary) return shorten(tool.operation.summary, 80);
  const words = displayName(tool).replace(/([a-z\d])([A-Z])(?=[a-z])/g, (_, a, b) => `${a} ${b.toLowerCase()}`);
  const spaced = words.replace(/[_\-./\s]+/g, " ").trim() || words;
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** Structured content is always an object, so a list's schema is wrapped as its result is. */
function outputSchemaOf({ options }: Tool): JsonSchema | undefined {
  if (!options.outputSchema) return undefined;
  const { $schema: _dialect, $defs, ...schema } = options.outputSchema;
  const isList = schema.type === "array";
  const root = isList ? { properties: { items: { items: {}, ...schema } }, required: ["items"] } : schema;
  return { type: "object", ...root, ...($defs !== undefined && { $defs }) };
}

function annotationsOf(tool: Tool, title: string): Annotations {
  const { options } = tool;
  const readOnly = isReadOnly(tool);
  return {
    title,
    readOnlyHint: readOnly,
    destructiveHint: options.destructive ?? !readOnly,
    openWorldHint: options.openWorld ?? true,
    idempotentHint: kindOf(tool).isIdempotent,
  };
}

function metaOf({ options }: Tool, schema: JsonSchema): JsonObject {
  const { expose, invoking, invoked } = options;

  const visibility = expose === "model" || expose === "app" ? [expose] : ["model", "app"];
  const files = Object.entries((schema.properties ?? {}) as JsonObject).filter(([, property]) => takesFiles(property));
  return {
    ui: { visibility },
    "openai/visibility": expose === "app" ? "private" : "public",
    "openai/widgetAccessible": expose !== "model",
    ...(invoking && { "openai/toolInvocation/invoking": shorten(invoking, 64) }),
    ...(invoked && { "openai/toolInvocation/invoked": shorten(invoked, 64) }),
    ...(files.length > 0 && { "openai/fileParams": files.map(([name]) => name) }),
  };
}

function takesFiles(schema: unknown): boolean {
  if (!isObject(schema)) return false;
  return schema.type === "array" ? takesFiles(schema.items) : String(schema.required) === "download_url,file_id";
}
