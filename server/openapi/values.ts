import { type JsonObject, stringifyJson } from "../base/index.js";

/** A field of another type reads as no text. */
export const textOf = (value: unknown): string =>
  typeof value === "string" ? value.trim() : typeof value === "number" ? String(value) : "";

/** A string as it is, and anything else as JSON. */
export const plainText = (value: unknown): string => (typeof value === "string" ? value : stringifyJson(value));

export const isPresent = (value: unknown): boolean => value !== undefined && value !== null;

/** Whether HTTP allows it as the name of a method or a header. */
export const isToken = (text: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(text);

/** A field that a document or a caller names, never one that every object inherits. */
export const own = (object: object, key: string): unknown =>
  Object.hasOwn(object, key) ? (object as JsonObject)[key] : undefined;

/** Reserves `name`, or else the first of `name_2`, `name_3`… that is free. */
export function claim(name: string, taken: Set<string>): string {
  let free = name;
  for (let count = 2; taken.has(free); count++) free = `${name}_${count}`;
  taken.add(free);
  return free;
}

const LINK = /!?\[([^[\]]*)\]\((?:https?:|[/#])[^()[\s]*\)/g;
/** A whole sentence such as `For more information, see "[Paging](…)."` */
const POINTER = new RegExp(
  String.raw`(?<=^|[.!?]["')]? |\n)(?:(?:For (?:more|further) (?:info|details)[^.,\n]{0,100},|To learn more,) (?:please )?(?:see|read|visit)|(?:Learn|Read) more (?:in|at)) (?:the )?"?${LINK.source}"?(?: in the [\w ]{1,30} documentation)?(?:\."?(?: |$)|$(?!\n.))`,
  "gm",
);

/**
 * A description for a model, which needs no layout and cannot follow a link. A link keeps its words, unless its sentence
 * only points to it.
 */
export function proseOf(value: unknown): string {
  let text = textOf(value);
  if (text.includes("](")) text = (text.replace(POINTER, "").replace(/ $/gm, "").trim() || text).replace(LINK, "$1");
  return text.includes("\n") ? text.replace(/\n\n+/g, "\n").replace(/^> \[!([A-Z]+)\]\n> /gm, "$1: ") : text;
}

const FILLERS = new Set(["a", "an", "the", "for", "of", "in", "to", "from", "on"]);

/** Whether `text` opens by saying what `summary` does, as "Deletes one book." does for "Delete a book". */
export function restates(text: string, summary: string): boolean {
  if (text.startsWith(summary)) return true;
  const opening = ` ${text
    .slice(0, 200)
    .split(/\.\s|\n/, 1)[0]
    ?.toLowerCase()}`;
  return summary
    .toLowerCase()
    .split(" ")
    .every((word) => FILLERS.has(word) || opening.includes(` ${word}`));
}
