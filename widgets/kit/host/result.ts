export type Fields = Record<string, unknown>;

/** What an API's reply said beside its data. */
export interface ApiReply {
  /** The HTTP status. Missing where the host drops `_meta`. */
  readonly status?: number;
  /** Of a refusal: its JSON, or else its text. */
  readonly body?: unknown;
  readonly location?: string;
  readonly total?: number;
  readonly etag?: string;
  /** The tool's arguments for the next page. */
  readonly next?: Fields;
  readonly prev?: Fields;
  readonly [other: string]: unknown;
}

/** How a tool call ended. */
export type ToolResult<Output = Fields, Metadata = Fields> =
  | {
      readonly status: "success";
      /** The tool's JSON object; an array is under `items`. Undefined when the tool gave only text. */
      readonly output: Output | undefined;
      readonly text: string;
      /** The result's `_meta`. Some hosts drop it. */
      readonly metadata: Metadata | undefined;
      /** Set when an API's reply had useful headers. */
      readonly reply?: ApiReply;
      readonly error?: undefined;
    }
  | {
      readonly status: "error";
      readonly error: string;
      /** Set when an API refused. */
      readonly reply?: ApiReply;
      /** The failed result's `_meta`. Some hosts drop it. */
      readonly errorMetadata?: Fields;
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
  const joined = texts.filter((part) => typeof part === "string").join("\n");
  const metadata = fieldsOf(_meta);
  const inMeta = fieldsOf(metadata?.["gptserve/reply"]);
  if (isError) {
    const error = joined || "The tool failed.";
    return { status: "error", error, ...(inMeta && { reply: inMeta }), ...(metadata && { errorMetadata: metadata }) };
  }
  // The model gets an API's headers after its body and among its fields. A widget gets the body as the API sent it.
  const [block = "", headers] = /(?:^|\n)(\{"gptserve_reply":[^\n]*)$/.exec(joined) ?? [];
  const structured = fieldsOf(structuredContent);
  const { gptserve_reply: beside, gptserve_text: plain, ...data } = structured ?? {};
  const api = inMeta ?? fieldsOf(beside ?? parseOutput(headers ?? "")?.gptserve_reply);
  const text = typeof plain === "string" ? plain : joined.slice(0, joined.length - block.length);
  const hasData = structured && plain === undefined && (!beside || Object.keys(data).length > 0);
  // A long reply is cut for the model, and comes whole in the metadata.
  const whole = metadata?.["gptserve/whole"];
  return {
    status: "success",
    output: fieldsOf(whole) ?? (hasData ? data : parseOutput(text)),
    text: typeof whole === "string" ? whole : text,
    metadata,
    ...(api && { reply: api }),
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
