import { fieldsOf } from "../kit/host/result.js";
import type { CallResult } from "./types.js";

export function messageOf(error: unknown): string {
  return String(fieldsOf(error)?.message ?? error);
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function textOf({ content = [] }: CallResult): string {
  return content.flatMap(({ text }) => (typeof text === "string" ? [text] : [])).join("\n");
}

export function pretty(value: unknown): string {
  if (typeof value === "string") return value;
  try {
    return JSON.stringify(value, null, 2) ?? "undefined";
  } catch (error) {
    // A widget can post cycles and big integers.
    return `Not JSON: ${messageOf(error)}`;
  }
}
