import { type JsonObject, type Location, objectOf } from "../base/index.js";
import type { Overlaid } from "./overlay-actions.js";
import type { LineFinder, Source } from "./syntax.js";
import type { OperationOutline } from "./types.js";
import { plainText } from "./values.js";

/** How far below its operation's first line a key is looked for, in characters. */
const MAX_DISTANCE = 20_000;

/** Reads the `x-gptserve` of the root or an operation, which lies at `keys`. */
export type MetadataReader = (
  owner: JsonObject,
  keys: readonly string[],
) => Pick<OperationOutline, "metadata" | "metadataLines">;

export function metadataReader(
  { location, text }: Source,
  lineOf: LineFinder,
  origins: Overlaid["origins"],
): MetadataReader {
  let lineStarts: number[] | undefined;
  /** The index of lines goes no deeper than an operation, so the rest of the way is searched. */
  const placeOf = (keys: readonly string[], key: string): Location => {
    const line = lineOf([...keys, "x-gptserve", key]);
    if (!line || keys.length === 0) return { file: location, line };
    lineStarts ??= [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    const start = lineStarts[line - 1] ?? 0;
    const below = text.slice(start, start + MAX_DISTANCE);
    const extension = below.indexOf("x-gptserve");
    const found = extension === -1 ? -1 : below.indexOf(key, extension + "x-gptserve".length);
    return { file: location, line: line + (found === -1 ? 0 : below.slice(0, found).split("\n").length - 1) };
  };
  return (owner, keys) => {
    const written = objectOf(owner["x-gptserve"]);
    const entries = Object.entries(written).filter(([, value]) => value !== null);
    if (entries.length === 0) return { metadata: {} };
    const places = entries.map(([key]) => [key, origins.get(written)?.get(key)?.() ?? placeOf(keys, key)]);
    return {
      metadata: Object.fromEntries(entries.map(([key, value]) => [key, plainText(value)])),
      metadataLines: Object.fromEntries(places),
    };
  };
}
