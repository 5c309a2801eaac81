export type Fields = Record<string, unknown>;

/** How a tool call ended. */
export type ToolResult<Output = Fields, Metadata = Fields> =
  | {
      readonly status: "success";
      /** The tool's JSON object; an array is under `items`. Undefined when the tool gave only text. */
      readonly output: Output | undefined;
      readonly text: string;
      /** The result's `_meta`. Some hosts drop it. */
      readonly metadata: Metadata | undefined;
      readonly error?: undefined;
    }
  | {
      readonly status: "error";
      readonly error: string;
      readonly output?: undefined;
      readonly text?: undefined;
      readonly metadata?: undefined;
    };

export function fieldsOf(value: unknown): Fields | undefined {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Fields) : undefined;
}

export function failure(cause: unknown): ToolResult<never, never> {
  return { status: "error", error: String(fieldsOf(cause)?.message ?? cause) };
}

/** Reads an MCP tool result, or the `{result: text}` that `window.openai` may give in its place. */
export function toToolResult(reply: unknown): ToolResult {
  const { content, result, structuredContent, isError, _meta } = fieldsOf(reply) ?? {};
  const texts = Array.isArray(content) ? content.map((block) => fieldsOf(block)?.text) : [result];
  const text = texts.filter((part) => typeof part === "string").join("\n");
  if (isError) return failure(text || "The tool failed.");
  // A long reply is cut for the model, and comes whole in the metadata.
  const whole = fieldsOf(_meta)?.["gptserve/whole"];
  return {
    status: "success",
    output: fieldsOf(whole) ?? fieldsOf(structuredContent) ?? parseOutput(text),
    text: typeof whole === "string" ? whole : text,
    metadata: fieldsOf(_meta),
  };
}

// For hosts that pass on only the text.
function parseOutput(text: string): Fields | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return Array.isArray(value) ? { items: value } : fieldsOf(value);
  } catch {
    return undefined;
  }
}
