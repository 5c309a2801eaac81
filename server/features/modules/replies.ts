import { GptserveError, isObject, type JsonObject, tryParseJson } from "../../base/index.js";
import type { McpResult, Output } from "../../loader/index.js";
import { audio, binary, type Content, image, type Result, text } from "./results.js";

/** What a handler returned, as a result with content. */
export function resultOf(reply: unknown, name: string): Result & { content: readonly Content[] } {
  const { content, structuredContent, _meta, isError } = (
    typeof reply === "string" ? text(reply) : (reply ?? {})
  ) as Result;
  const parts = content ?? (structuredContent && text(JSON.stringify(structuredContent)).content);
  const fits = Array.isArray(parts) && parts.every((part) => typeof part?.type === "string");
  if (!fits || (structuredContent !== undefined && !isObject(structuredContent))) {
    throw new GptserveError("failed", `"${name}" did not return a result`, {
      fix: "Return a string, or use a helper such as text() or object().",
    });
  }
  // Some clients check even an error's structured content against the output schema.
  return isError ? { content: parts, _meta, isError } : { content: parts, structuredContent, _meta };
}

/** Callers get the result as it is, and models and commands its text. */
export function outputOf(result: Result): Output {
  const parts = result.content ?? [];
  return { text: parts.map(textOf).join("\n"), mcp: result as McpResult };
}

function textOf(part: Content): string {
  if (part.type === "text") return part.text;
  if (part.type === "resource") return part.resource.text ?? `[${part.resource.mimeType}]`;
  return part.type === "resource_link" ? part.uri : `[${part.mimeType}]`;
}

/** Any tool's output, for a program to read or pass on. */
export function fromOutput({ text: cut, whole = cut, media, mcp }: Output): Result & { text: string } {
  if (mcp) return { ...(mcp as Result), text: whole };
  const json = tryParseJson(whole, "string");
  const structuredContent: JsonObject | undefined = Array.isArray(json)
    ? { items: json }
    : isObject(json)
      ? json
      : undefined;
  const content = media?.flatMap(({ data, mimeType }) => {
    const helper = mimeType.startsWith("image/") ? image : mimeType.startsWith("audio/") ? audio : binary;
    return helper(data, mimeType).content ?? [];
  });
  return { content: content ?? text(whole).content, structuredContent, text: whole };
}
