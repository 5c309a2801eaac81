import { GptserveError, hashOf, isObject, type JsonObject, type Limits, shorten } from "../base/index.js";
import type { Media, Output } from "../loader/index.js";
import { describeErrors, parseOutput, type ToolResult, validatorFor, withImages } from "../runtime/index.js";
import type { CallResult, ServedTool } from "./served.js";

export function toCallResult(output: ToolResult, entry: ServedTool): CallResult {
  const { whole } = output;
  if (whole === undefined || output.mcp) return checkedResult(output, entry);
  // A cut reply would break what the tool has promised about its output.
  if (entry.outputSchema || entry.tool.options.result === "mcp") return checkedResult({ text: whole }, entry);
  const result = plainResult(output);
  return entry.widget ? { ...result, _meta: { "gptserve/whole": structuredOf(whole) ?? whole } } : result;
}

/** Where widgets find an API's status and useful headers. Hosts keep `_meta` from the model. */
export function replyMeta({ reply }: Output, body?: unknown): JsonObject {
  return { "gptserve/reply": { status: reply?.status, ...reply?.useful, body } };
}

/** With the body as data, so that a form can show the API's errors beside its fields. */
export function refusalMeta(output: Output, { maxReplyBytes }: Limits): JsonObject {
  const { text, media } = output;
  if (media || !text) return replyMeta(output);
  const json = text.length <= maxReplyBytes ? parseOutput(text) : undefined;
  return replyMeta(output, json ?? shorten(text, maxReplyBytes));
}

function checkedResult(output: ToolResult, { tool, definition, outputSchema }: ServedTool): CallResult {
  const result = output.mcp
    ? { ...output.mcp, content: output.mcp.content ?? [{ type: "text", text: output.text }] }
    : tool.options.result === "mcp"
      ? wholeResult(output.text, definition.name)
      : plainResult(output);
  if (!outputSchema || result.isError) return result;
  const validate = validatorFor(outputSchema);
  if (validate(result.structuredContent)) return result;
  const reason = result.structuredContent ? describeErrors(validate.errors ?? []) : "it is not a JSON object or array";
  throw new GptserveError(
    "failed",
    `"${definition.name}" ran, but its output does not fit its outputSchema: ${reason}`,
  );
}

function plainResult(output: ToolResult): CallResult {
  if (output.media) return { content: output.media.map(mediaContent) };
  const { text, media } = withImages(output);
  if (media) return { content: [...(text ? [{ type: "text", text }] : []), ...media.map(mediaContent)] };
  return { content: [{ type: "text", text }], structuredContent: structuredOf(text) };
}

function structuredOf(text: string): JsonObject | undefined {
  const json = parseOutput(text);
  return Array.isArray(json) ? { items: json } : isObject(json) ? json : undefined;
}

function mediaContent({ mimeType, data }: Media): JsonObject {
  const [type] = mimeType.split("/");
  if (type === "image" || type === "audio") return { type, mimeType, data };
  return { type: "resource", resource: { uri: `gptserve://output/${hashOf(data, 16)}`, mimeType, blob: data } };
}

function wholeResult(text: string, name: string): CallResult {
  const json = parseOutput(text);
  const { content = [], structuredContent, _meta, isError } = isObject(json) ? json : ({} as JsonObject);
  const optionalObjects = [structuredContent, _meta].every((part) => part === undefined || isObject(part));
  if (
    !Array.isArray(content) ||
    !content.every(isContent) ||
    !optionalObjects ||
    (!content.length && !structuredContent)
  ) {
    throw new GptserveError("failed", `"${name}" has "result: mcp", but did not print an MCP result`, {
      fix: 'It must print a JSON object with a "content" list, a "structuredContent" object, or both.',
    });
  }
  return {
    // A host that shows no widget, or ignores structured content, still needs something to read.
    content: content.length > 0 ? content : [{ type: "text", text: JSON.stringify(structuredContent) }],
    _meta: _meta as JsonObject | undefined,
    ...(isError === true ? { isError } : { structuredContent: structuredContent as JsonObject | undefined }),
  };
}

const CONTENT_FIELDS = new Map([
  ["text", ["text"]],
  ["image", ["data", "mimeType"]],
  ["audio", ["data", "mimeType"]],
  ["resource_link", ["uri", "name"]],
]);

function isContent(part: unknown): part is JsonObject {
  if (!isObject(part)) return false;
  if (part.type === "resource") return isObject(part.resource) && typeof part.resource.uri === "string";
  return CONTENT_FIELDS.get(String(part.type))?.every((field) => typeof part[field] === "string") ?? false;
}
