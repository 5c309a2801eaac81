import { GptserveError } from "../../base/index.js";

export type Content =
  | { type: "text"; text: string; _meta?: Record<string, unknown> }
  | { type: "image" | "audio"; data: string; mimeType: string }
  | { type: "resource"; resource: ResourceContents }
  | { type: "resource_link"; uri: string; name: string; description?: string; mimeType?: string };

export interface ResourceContents {
  uri: string;
  mimeType?: string;
  text?: string;
  /** Base64. */
  blob?: string;
}

/** An MCP tool result. Resources and prompts may return one too. */
export interface Result {
  content?: readonly Content[];
  structuredContent?: object;
  _meta?: Record<string, unknown>;
  isError?: boolean;
}

export interface Structured<Data> extends Result {
  structuredContent: Data & object;
}

export interface Failure extends Result {
  isError: true;
}

type Merged<Parts> = Parts extends readonly [infer First, ...infer Rest] ? First & Merged<Rest> : Result;

/** Bytes, base64 or a base64 data URL. */
type Bytes = Uint8Array | string;

const MIME_TYPE = "gptserve/mimeType";
/** Stands in until the bytes are served as a resource. */
const UNNAMED = "gptserve://output/binary";

export function text(value: string): Result {
  return { content: [{ type: "text", text: value }] };
}

function typed(mimeType: string): (value: string) => Result {
  return (value) => ({ content: [{ type: "text", text: value, _meta: { [MIME_TYPE]: mimeType } }] });
}

export const markdown = typed("text/markdown");
export const html = typed("text/html");
export const xml = typed("text/xml");
export const css = typed("text/css");
export const javascript = typed("text/javascript");
const json = typed("application/json");

/** Structured content, and the same as JSON text. */
export function object<Data extends object>(data: Data): Structured<Data> {
  const value = Array.isArray(data) ? ({ items: data } as Data) : data;
  return { ...json(JSON.stringify(value)), structuredContent: value };
}

/** Structured content is always an object, so the list is under `items`. */
export function array<Item>(items: readonly Item[]): Structured<{ items: Item[] }> {
  return object({ items: [...items] });
}

function encoded(bytes: Bytes, given: string | undefined, fallback: string): { data: string; mimeType: string } {
  if (typeof bytes !== "string") return { data: Buffer.from(bytes).toString("base64"), mimeType: given ?? fallback };
  const [prefix = "", named] = /^data:([^;,]*)[^,]*;base64,/.exec(bytes) ?? [];
  const data = bytes.slice(prefix.length).replace(/\s/g, "");
  if (/[^A-Za-z\d+/=]/.test(data)) {
    throw new GptserveError("invalid", "this text is neither base64 nor a base64 data URL", {
      fix: "For a file, pass its bytes: await readFile(path).",
    });
  }
  return { data, mimeType: given ?? (named || fallback) };
}

export function image(bytes: Bytes, mimeType?: string): Result {
  return { content: [{ type: "image", ...encoded(bytes, mimeType, "image/png") }] };
}

export function audio(bytes: Bytes, mimeType?: string): Result {
  return { content: [{ type: "audio", ...encoded(bytes, mimeType, "audio/wav") }] };
}

export function binary(bytes: Bytes, type?: string): Result {
  const { data, mimeType } = encoded(bytes, type, "application/octet-stream");
  return { content: [{ type: "resource", resource: { uri: UNNAMED, mimeType, blob: data } }] };
}

/** Embeds another helper's result, or text of a given type, under a URI. */
export function resource(uri: string, body: Result): Result;
export function resource(uri: string, mimeType: string, body: string): Result;
export function resource(uri: string, second: Result | string, body = ""): Result {
  const parts = contentsOf(typeof second === "string" ? typed(second)(body) : second, uri);
  return { content: parts.map((part) => ({ type: "resource", resource: part })) };
}

/** A failure that the model gets to read. */
export function error(message: string): Failure {
  return { ...text(message), isError: true };
}

/** All the parts' content in order. Of their structured content and `_meta`, later keys win. */
export function mix<Parts extends Result[]>(...parts: Parts): Merged<Parts> {
  const result: Result = { content: parts.flatMap(({ content }) => content ?? []) };
  for (const { structuredContent, _meta, isError } of parts) {
    if (structuredContent) result.structuredContent = { ...result.structuredContent, ...structuredContent };
    if (_meta) result._meta = { ...result._meta, ..._meta };
    if (isError) result.isError = true;
  }
  return result as Merged<Parts>;
}

/** `props` reach the widget and the model, `meta` only the widget. `output` or `message` replaces the JSON text. */
export function widget<Props extends object>(parts: {
  props: Props;
  meta?: Record<string, unknown>;
  output?: Result;
  message?: string;
}): Structured<Props> {
  const { props, meta, output, message } = parts;
  const data = object(props);
  const { content } = output ?? (message === undefined ? data : text(message));
  return { ...data, content, _meta: meta };
}

/** A result as what a resource holds. */
export function contentsOf({ content = [] }: Result, uri: string, declared?: string): ResourceContents[] {
  return content.map((part) => {
    if (part.type === "resource") return part.resource.uri === UNNAMED ? { ...part.resource, uri } : part.resource;
    if (part.type === "resource_link") return { uri, mimeType: "text/uri-list", text: part.uri };
    if (part.type !== "text") return { uri, mimeType: part.mimeType, blob: part.data };
    return { uri, mimeType: declared ?? String(part._meta?.[MIME_TYPE] ?? "text/plain"), text: part.text };
  });
}
