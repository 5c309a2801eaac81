import { isObject } from "./json.js";

/** Keeps only the fields named, such as "title" or "user.login". Lists are transparent: a path applies to each item. */
export function keepFields(value: unknown, fields: readonly string[]): unknown {
  const paths = fields.map((field) => field.replaceAll("[]", "").split(".").filter(Boolean));
  return keep(value, paths, true);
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
