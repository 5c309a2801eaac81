import { isObject, type JsonObject, type JsonSchema, shorten } from "../base/index.js";
import { displayName, isReadOnly, type Tool } from "../loader/index.js";
import { callSchema } from "../runtime/index.js";
import { securitySchemesOf } from "./access.js";
import type { CatalogEntry } from "./catalog.js";
import { conversationSchema } from "./conversations.js";
import { type ServedWidget, widgetToolMeta } from "./widget-resources.js";

/** An entry of `tools/list`. */
export interface ToolDefinition extends JsonObject {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly inputSchema: JsonSchema;
  readonly outputSchema?: JsonSchema;
  readonly annotations: Annotations;
  readonly _meta: JsonObject;
}

interface Annotations {
  /** The tool's title again, where Claude's directory and clients of revision 2025-03-26 look for it. */
  readonly title: string;
  readonly readOnlyHint: boolean;
  readonly destructiveHint: boolean;
  readonly openWorldHint: boolean;
  readonly idempotentHint?: boolean;
}

export function defineTool(
  tool: Tool,
  name: string,
  { widget, isChat, access }: Pick<CatalogEntry, "widget" | "isChat" | "access">,
): ToolDefinition {
  const securitySchemes = securitySchemesOf(access);
  const title = tool.options.title?.trim() || titleOf(tool);
  const inputSchema = isChat ? conversationSchema(tool) : callSchema(tool);
  return {
    name,
    title,
    description: tool.description || title,
    inputSchema,
    outputSchema: isChat ? undefined : outputSchemaOf(tool),
    annotations: annotationsOf(tool, title),
    securitySchemes,
    _meta: { ...metaOf(tool, inputSchema, widget), securitySchemes },
  };
}

function titleOf(tool: Tool): string {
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
  const method = tool.kind === "operation" ? tool.operation.method : "";
  const readOnly = isReadOnly(tool);
  return {
    title,
    readOnlyHint: readOnly,
    destructiveHint: options.destructive ?? !readOnly,
    openWorldHint: options.openWorld ?? true,
    idempotentHint: options.idempotent ?? (["PUT", "DELETE"].includes(method) || undefined),
  };
}

function metaOf({ options }: Tool, schema: JsonSchema, widget: ServedWidget | undefined): JsonObject {
  const { expose, invoking, invoked } = options;
  const linked = widget ? widgetToolMeta(widget) : {};
  const visibility = expose === "model" || expose === "app" ? [expose] : ["model", "app"];
  const files = Object.entries((schema.properties ?? {}) as JsonObject).filter(([, property]) => takesFiles(property));
  return {
    ...linked,
    ui: { ...(linked.ui as JsonObject | undefined), visibility },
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
