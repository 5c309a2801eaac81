import type { Path } from "../../../server/features/screens/types.js";
import { getAt } from "../../ui/form/values.js";

export type Fields = Readonly<Record<string, unknown>>;

export function fieldsOf(value: unknown): Fields | undefined {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Fields) : undefined;
}

export const isMissing = (value: unknown): boolean => value === undefined || value === null || value === "";

export const valueAt = (value: unknown, path: Path | undefined): unknown => path && getAt(value, path);

/** A copy with `value` at `path`, or without that key if `value` is undefined. */
export function withValue(fields: Fields, [key, ...rest]: Path, value: unknown): Fields {
  if (key === undefined) return fields;
  const inner = fieldsOf(fields[key]);
  if (value === undefined && rest.length > 0 && !inner) return fields;
  const next = rest.length > 0 ? withValue(inner ?? {}, rest, value) : value;
  if (next !== undefined) return { ...fields, [key]: next };
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name !== key));
}

/** The same text for equal values, whatever the order of their keys. */
export function keyOf(value: unknown): string {
  return JSON.stringify(value ?? null, (_, part: unknown) => {
    const fields = fieldsOf(part);
    return fields ? Object.fromEntries(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  });
}

export const clip = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;
