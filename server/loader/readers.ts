// Reads metadata values, which are text wherever they were written.
import { GptserveError, isObject, type JsonObject, type Location, tryParseJson } from "../base/index.js";

/** What a value must be, and its reading, which is undefined for a bad value. */
export type Reader<T> = readonly [expected: string, read: (text: string) => T | undefined];

export const text: Reader<string> = ["text", (value) => value];
export const flag: Reader<boolean> = [
  "true or false",
  (value) => (/^(true|false)$/i.test(value) ? /^t/i.test(value) : undefined),
];
export const object: Reader<JsonObject> = ["a JSON object", (value) => [tryParseJson(value, "string")].find(isObject)];
export const oneOf = <T extends string>(...choices: T[]): Reader<T> => [
  choices.join(" or "),
  (value) => choices.find((choice) => choice === value.toLowerCase()),
];
export const list = (separator: RegExp): Reader<string[]> => [
  "a comma list",
  (value) => {
    const json = tryParseJson(value);
    return Array.isArray(json) ? json.map(String) : value.split(separator).flatMap((entry) => entry.trim() || []);
  },
];

export function readValue<T>(key: string, value: string, [expected, read]: Reader<T>, at: () => Location): T {
  const result = read(value);
  if (result !== undefined) return result;
  throw new GptserveError("invalid", `the metadata "${key}" cannot be "${value}"`, {
    at: at(),
    fix: `Write ${expected}.`,
  });
}
