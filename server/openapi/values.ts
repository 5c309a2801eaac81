import { isObject, type JsonObject, stringifyJson } from "../base/index.js";

// Real documents put anything anywhere, so each field is read through one of these.
export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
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

/** A description for a model, which cannot follow a Markdown link: only the link's words are kept. */
export function proseOf(value: unknown): string {
  const text = textOf(value);
  return !text.includes("](") ? text : text.replace(/!?\[([^[\]]*)\]\((?:https?:|[/#])[^()[\s]*\)/g, "$1");
}
