import { createRequire } from "node:module";

export type JsonObject = Record<string, unknown>;

/** A JSON Schema object. Its keywords are checked by Ajv, not by the type system. */
export type JsonSchema = Record<string, unknown>;

const require = createRequire(import.meta.url);
const lossless = (): typeof import("lossless-json") => require("lossless-json");

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `JSON.parse`, except that an integer beyond 2^53 keeps its digits, as a bigint or as a string. */
export function parseJson(text: string, bigIntegers: "bigint" | "string" = "bigint"): unknown {
  const plain: unknown = JSON.parse(text);
  if (!/(?:^|[\s:,[])-?\d{16}/.test(text)) return plain;
  return lossless().parse(text, null, {
    parseNumber: (digits) => {
      const number = Number(digits);
      if (Number.isSafeInteger(number) || !/^-?\d+$/.test(digits)) return number;
      return bigIntegers === "bigint" ? BigInt(digits) : digits;
    },
    onDuplicateKey: ({ newValue }) => newValue,
  });
}

/** The parsed value, or undefined when `text` is not JSON. */
export function tryParseJson(text: string, bigIntegers: "bigint" | "string" = "bigint"): unknown {
  // Most text that is not JSON shows it at once, and a thrown error is slow.
  if (!/^\s*[[{"\-\dtfn]/.test(text)) return undefined;
  try {
    return parseJson(text, bigIntegers);
  } catch {
    return undefined;
  }
}

/** `JSON.stringify`, except that a bigint is written as a number with all its digits. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? "null";
  } catch {
    return lossless().stringify(value) ?? "null";
  }
}

// Real documents put anything anywhere, so a field of the wrong type reads as an empty one.
export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
