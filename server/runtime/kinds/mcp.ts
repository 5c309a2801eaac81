import type { CallToolResult, ContentBlock } from "@modelcontextprotocol/sdk/types.js";
import { formatBytes, GptserveError, overLimit, shorten, stringifyJson } from "../../base/index.js";
import type { Media, ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import { sessionFor } from "../mcp/sessions.js";
import type { ToolResult } from "../types.js";

export async function runMcp(call: Call, tool: ToolOf<"mcp">): Promise<ToolResult> {
  const { limits } = call.services;
  const attempt = async (): Promise<CallToolResult | undefined> =>
    (await sessionFor(call, tool)).call(tool.name, call.args, call.signal);
  const result = (await attempt()) ?? (await attempt());
  if (!result) throw new GptserveError("unavailable", `the MCP server of "${tool.name}" refuses its own sessions`);
  const { content, structuredContent, isError } = result;
  const text = content.map(textOf).join("\n") || (structuredContent ? stringifyJson(structuredContent) : "");
  if (isError) throw new GptserveError("failed", shorten(text, 8000) || `"${tool.name}" failed`);
  const whole = stringifyJson({ content: content.length > 0 ? content : [{ type: "text", text }], structuredContent });
  if (whole.length > limits.maxOutputBytes) throw overLimit(`the output of "${tool.name}"`, "maxOutputBytes", limits);
  // Our own caller gets the result whole, as from any tool with "result: mcp"; a model gets words and images.
  if (!call.parent) return { text: whole };
  const media = content.flatMap((part) => mediaOf(part) ?? []);
  return media.length > 0 ? { text, media } : { text };
}

function mediaOf(part: ContentBlock): Media | undefined {
  if (part.type === "image" || part.type === "audio") return { mimeType: part.mimeType, data: part.data };
  if (part.type !== "resource" || !("blob" in part.resource)) return undefined;
  return { mimeType: part.resource.mimeType ?? "application/octet-stream", data: part.resource.blob };
}

function textOf(part: ContentBlock): string {
  if (part.type === "text") return part.text;
  if (part.type === "resource" && "text" in part.resource) return part.resource.text;
  const media = mediaOf(part);
  return media ? `[${media.mimeType}, ${formatBytes(Buffer.byteLength(media.data, "base64"))}]` : stringifyJson(part);
}
