import { isObject } from "./json.js";
import { nearest } from "./names.js";

const MAX_DEPTH = 8;
const MAX_EXPLAINED = 5;

/** The keys in a field's name, such as "items[].title". */
export const fieldSteps = (field: string): string[] => field.replaceAll("[]", "").split(".").filter(Boolean);

/** Keeps only the fields named, such as "title" or "user.login". Lists are transparent: a path applies to each item. */
export function keepFields(value: unknown, fields: readonly string[]): unknown {
  return keep(value, fields.map(fieldSteps), true);
}

function keep(value: unknown, paths: readonly string[][], isRoot: boolean): unknown {
  if (paths.some((path) => path.length === 0)) return value;
  if (Array.isArray(value)) return value.map((item) => keep(item, paths, false));
  if (!isObject(value)) return value;
  const entries = Object.entries(value).flatMap(([key, child]) => {
    const below = paths.filter(([first]) => first === key).map((path) => path.slice(1));
    if (below.length > 0) return [[key, keep(child, below, false)]];
    // Many APIs wrap a list, as in {items: […]}, and a model then names the items' fields.
    const isRows = isRoot && Array.isArray(child) && child.every((item) => item === null || isObject(item));
    const wraps = isRows && !paths.some(([first = ""]) => Object.hasOwn(value, first));
    return wraps ? [[key, keep(child, paths, false)]] : [];
  });
  return Object.fromEntries(entries);
}

/** Says which of `fields` kept nothing of `value`, since a mistyped name looks just like a field with no value. */
export function unmatchedFields(value: unknown, fields: readonly string[]): string | undefined {
  const kept = keepFields(value, fields);
  const isWrapped = isObject(value) && !fields.some((field) => Object.hasOwn(value, fieldSteps(field)[0] ?? ""));
  const lists = isWrapped && isObject(kept) ? Object.keys(kept) : [];
  const rows = lists.length > 0 && isObject(value) ? lists.map((key) => value[key]) : value;
  const unmatched = fields.filter((field) => lacks(rows, fieldSteps(field))).slice(0, MAX_EXPLAINED);
  if (unmatched.length === 0) return undefined;
  const known = [...pathsIn(rows, [], new Set())];
  const notes = unmatched.map((field) => {
    const meant = known.find((path) => path.endsWith(`.${field}`)) ?? nearest(field, known);
    const advice = meant ? ` The nearest is "${meant.slice(0, 100)}".` : "";
    return `No field here is named "${field.slice(0, 100)}".${advice}`;
  });
  return notes.join(" ");
}

/** Nothing can be said of the fields of a null or an empty list. */
function lacks(value: unknown, [first, ...rest]: readonly string[]): boolean {
  const holders = [value].flat(MAX_DEPTH).filter(isObject);
  if (first === undefined || holders.length === 0) return false;
  const found = holders.filter((holder) => Object.hasOwn(holder, first)).map((holder) => holder[first]);
  return found.length === 0 || lacks(found, rest);
}

/** The first items of a list stand for the others. */
function pathsIn(value: unknown, above: readonly string[], paths: Set<string>): Set<string> {
  if (above.length === MAX_DEPTH) return paths;
  for (const holder of [value].flat(MAX_DEPTH).filter(isObject).slice(0, 3)) {
    for (const [key, child] of Object.entries(holder)) {
      pathsIn(child, [...above, key], paths.add([...above, key].join(".")));
    }
  }
  return paths;
}
