import { isBlank, isFields } from "./data.js";

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** Any value as one line of text. Whole numbers are not grouped, because many are years and ids. */
export function formatValue(value: unknown, depth = 3): string {
  if (isBlank(value)) return "";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
  if (typeof value !== "object") return String(value);
  if (depth === 0) return "…";
  const parts = isFields(value)
    ? Object.entries(value).map(([key, part]) => !isBlank(part) && `${labelOf(key)}: ${formatValue(part, depth - 1)}`)
    : (value as unknown[]).map((part) => formatValue(part, depth - 1));
  return parts.filter(Boolean).join(", ");
}

/** `first_name`, `firstName` and `first.name` all become "First name". */
export function labelOf(key: string): string {
  const words = key
    .replace(/([a-z\d])([A-Z])(?=[a-z])/g, (_, end: string, start: string) => `${end} ${start.toLowerCase()}`)
    .replace(/[_.\s-]+/g, " ")
    .replace(/\b(id|url|uri|uuid|sku|html|api|ip)\b/g, (word) => word.toUpperCase())
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || "Value";
}
