import { isObject, keepFields } from "../../base/index.js";
import type { Part } from "./split.js";

/** Gives an item with only the fields wanted, or undefined for one that has none of them and is no row. */
export type Projection = (item: unknown) => unknown;

/** How `fields`, named from a row or from the reply's root, apply to a part. Undefined if they want nothing of it. */
export function projectionOf({ path, unit }: Part, fields: readonly string[]): Projection | undefined {
  const keys = path.filter((step) => typeof step === "string");
  const firstIndex = path.findIndex((step) => typeof step === "number");
  const toRows = keys.slice(0, firstIndex >= 0 ? firstIndex : unit === "characters" ? 0 : undefined);
  const named = fields.map((field) =>
    field
      .replace(/^\$|\[\d*\]/g, "")
      .split(".")
      .filter(Boolean),
  );
  const wanted = [...named, ...named.map((field) => [...toRows, ...field])];
  const onPath = wanted.filter((field) => field.every((key, index) => index >= keys.length || key === keys[index]));
  if (fields.length === 0 || (unit === "characters" && keys.length === 0)) return (item) => item;
  if (onPath.length === 0) return undefined;
  const below = onPath.map((field) => field.slice(keys.length).join("."));
  if (unit === "start") return (item) => keepFields(item, below);
  if (unit !== "fields") return (item) => keepInRow(item, below);
  return (item) => {
    const [key, value] = Object.entries(isObject(item) ? item : {})[0] ?? [];
    const kept = keepInRow(item, below);
    if (hasFields(kept)) return kept;
    // An object may be a map of rows by their ids.
    const row = firstIndex < 0 && typeof value === "object" ? keepInRow(value, below) : undefined;
    return hasFields(row) ? { [String(key)]: row } : undefined;
  };
}

/** As an item of a list, since `keepFields` takes a lone object's lists for its rows. */
function keepInRow(row: unknown, fields: readonly string[]): unknown {
  return (keepFields([row], fields) as unknown[])[0];
}

export function hasFields(value: unknown): boolean {
  return typeof value === "object" && value !== null && Object.keys(value).length > 0;
}
