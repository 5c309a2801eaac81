import { isObject, type JsonObject } from "../base/index.js";
import type { Message } from "./types.js";

/** Fields whose pieces are running text, in which a piece may well be the same as all before it. */
const PROSE = /reason|think|^text$|^summary$/;

/** Adds the fields of one streamed piece to those before it. */
export function mergeFields(earlier: JsonObject, piece: JsonObject): JsonObject {
  const given = Object.entries(piece).filter(([, value]) => value !== null && value !== undefined);
  return { ...earlier, ...Object.fromEntries(given.map(([key, value]) => [key, merge(key, earlier[key], value)])) };
}

function merge(key: string, earlier: unknown, piece: unknown): unknown {
  if (typeof earlier === "string" && typeof piece === "string") {
    return earlier === piece && !PROSE.test(key) ? earlier : earlier + piece;
  }
  if (Array.isArray(earlier) && Array.isArray(piece)) return mergeLists(earlier, piece);
  return isObject(earlier) && isObject(piece) ? mergeFields(earlier, piece) : piece;
}

/** An entry of text goes on in the next one with the same index and type, as in OpenRouter's `reasoning_details`. */
function mergeLists(list: unknown[], pieces: readonly unknown[]): unknown[] {
  for (const piece of pieces) {
    const last = list.at(-1);
    const goesOn = isObject(last) && isObject(piece) && last.index === piece.index && last.type === piece.type;
    if (goesOn && ("text" in last || "summary" in last)) list[list.length - 1] = mergeFields(last, piece);
    else list.push(piece);
  }
  return list;
}

/** The names of the fields that chat completions would be sent back. */
export function attachedNames(messages: readonly Message[]): string[] {
  const attached = messages.flatMap((message) => (message.role === "assistant" && message.attached) || []);
  return attached.flatMap(({ fields = {}, callFields = [] }) => [fields, ...callFields].flatMap(Object.keys));
}
