import { randomUUID } from "node:crypto";
import { isObject, tryParseJson } from "../../base/index.js";

/** In characters. Small enough to be written in a millisecond, and collected young. */
const PIECE = 2 ** 16;

/** The text that each large value was parsed from, so that it need not be serialised again. */
const sources = new WeakMap<object, string>();

/** A tool's output as a JSON value, which must not be changed. Integers beyond 2^53 become strings. */
export function parseOutput(text: string): unknown {
  if (text.length <= PIECE || !/^\s*[[{]/.test(text) || /[\s:,[]-?\d{16}/.test(text))
    return tryParseJson(text, "string");
  try {
    const value: object = JSON.parse(text);
    sources.set(value, text);
    return value;
  } catch {
    return undefined;
  }
}

/** Whether an MCP result has content that is better sent in pieces. */
export function isLargeResult({ content }: { readonly content?: unknown }): boolean {
  const isLarge = (value: unknown): boolean =>
    typeof value === "string" ? value.length > 4 * PIECE : isObject(value) && Object.values(value).some(isLarge);
  return Array.isArray(content) && content.some(isLarge);
}

/** `value` as one line of JSON. Long texts are escaped a piece at a time, so the whole line is never in memory. */
export function jsonInPieces(value: unknown): Iterable<string> {
  const mark = randomUUID();
  const postponed: Iterable<string>[] = [];
  const outline = JSON.stringify(value, (_key, item: unknown) => {
    const source = typeof item === "object" && item && sources.get(item);
    if (source) postponed.push(slices(source, onOneLine));
    else if (typeof item === "string" && item.length > PIECE) postponed.push(quoted(item));
    else if (typeof item === "bigint") postponed.push([String(item)]);
    else return item;
    return mark;
  });
  return interleave(outline.split(`"${mark}"`), postponed);
}

function* interleave(between: readonly string[], postponed: readonly Iterable<string>[]): Iterable<string> {
  for (const [index, text] of between.entries()) {
    yield text;
    yield* postponed[index] ?? [];
  }
}

function* quoted(text: string): Iterable<string> {
  yield '"';
  yield* slices(text, (slice) => JSON.stringify(slice).slice(1, -1));
  yield '"';
}

function* slices(text: string, write: (slice: string) => string): Iterable<string> {
  for (let start = 0; start < text.length; start += PIECE) yield write(text.slice(start, start + PIECE));
}

/** In valid JSON a line break is only spacing. Half a surrogate pair, as at a slice's end, is within a string. */
function onOneLine(json: string): string {
  return json
    .replaceAll("\r", "")
    .replaceAll("\n", "")
    .replace(/\p{Cs}/gu, (half) => JSON.stringify(half).slice(1, -1));
}
