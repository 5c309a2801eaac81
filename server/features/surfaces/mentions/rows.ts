// Reads replies by a screen's paths, and guesses where the document said nothing.
import { isObject, type JsonObject } from "../../../base/index.js";
import type { Path, Target } from "../../screens/index.js";

const TITLES = [
  "title",
  "name",
  "subject",
  "full_name",
  "display_name",
  "displayName",
  "label",
  "summary",
  "username",
  "login",
];

export function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((part, key) => (isObject(part) && Object.hasOwn(part, key) ? part[key] : undefined), value);
}

export function withValue(object: JsonObject, [key, ...rest]: Path, value: unknown): JsonObject {
  if (key === undefined) return object;
  const inner = object[key];
  return { ...object, [key]: rest.length > 0 ? withValue(isObject(inner) ? inner : {}, rest, value) : value };
}

export function rowsIn(body: unknown, declared: Path | undefined, depth = 2): JsonObject[] {
  const found = (!Array.isArray(body) && declared && valueAt(body, declared)) || body;
  if (Array.isArray(found)) return found.filter(isObject);
  const inside = isObject(found) && depth > 0 ? Object.values(found) : [];
  return inside.map((part) => rowsIn(part, undefined, depth - 1)).find((rows) => rows.length > 0) ?? [];
}

/** A field that can stand as a name or an id. */
export function textAt(row: JsonObject, path: Path | undefined): string | undefined {
  const value = path && valueAt(row, path);
  return (["string", "number", "bigint"].includes(typeof value) && String(value).trim()) || undefined;
}

export function titleOf(
  row: JsonObject,
  declared: Path | undefined,
  hidden: readonly string[] = [],
): string | undefined {
  return [...(declared ? [declared] : []), ...TITLES.map((key) => [key])]
    .filter((path) => !hidden.includes(path.join(".")))
    .map((path) => textAt(row, path))
    .find(Boolean);
}

/** Tells a row from the others. Its declared id may be unique only under a parent, as an issue's number is. */
export function keyOf(row: JsonObject, declared: Path): string | undefined {
  return [["id"], ["url"], declared, ["name"]].map((path) => textAt(row, path)).find(Boolean);
}

/** Undefined too when several rows have the key, since the wrong record is worse than none. */
export function rowWith(key: string, rows: readonly JsonObject[], declared: Path): JsonObject | undefined {
  const [row, other] = rows.filter((one) => keyOf(one, declared) === key);
  return other ? undefined : row;
}

/** The arguments of a target for one row. Undefined if the row lacks one of them. */
export function bind({ bindings, asks }: Target, row: JsonObject, args: JsonObject): JsonObject | undefined {
  let bound: JsonObject = {};
  for (const { argument, from, path, type } of bindings) {
    const value = valueAt(from === "record" ? row : args, path);
    if (value === undefined || value === null || value === "") return undefined;
    bound = withValue(bound, argument, type === "string" ? String(value) : value);
  }
  return asks === "required" ? undefined : bound;
}
