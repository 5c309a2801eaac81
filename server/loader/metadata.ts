import {
  GptserveError,
  globMatcher,
  isObject,
  type JsonObject,
  type Location,
  nearest,
  type Problem,
  portableName,
  tryParseJson,
} from "../base/index.js";
import type { LoadOptions } from "./options.js";
import { EFFORTS, type ToolOptions } from "./tool-options.js";

/** What a value must be, and its reading, which is undefined for a bad value. */
type Reader<T> = readonly [expected: string, read: (text: string) => T | undefined];

const text: Reader<string> = ["text", (value) => value];
const flag: Reader<boolean> = [
  "true or false",
  (value) => (/^(true|false)$/i.test(value) ? /^t/i.test(value) : undefined),
];
const object: Reader<JsonObject> = ["a JSON object", (value) => [tryParseJson(value, "string")].find(isObject)];
const oneOf = <T extends string>(...choices: T[]): Reader<T> => [
  choices.join(" or "),
  (value) => choices.find((choice) => choice === value.toLowerCase()),
];
const list = (separator: RegExp): Reader<string[]> => [
  "a comma list",
  (value) => {
    const json = tryParseJson(value);
    return Array.isArray(json) ? json.map(String) : value.split(separator).flatMap((entry) => entry.trim() || []);
  },
];

const READERS: { readonly [Key in keyof ToolOptions]-?: Reader<ToolOptions[Key]> } = {
  widget: text,
  widgetOptions: object,
  title: text,
  invoking: text,
  invoked: text,
  readOnly: flag,
  destructive: flag,
  idempotent: flag,
  openWorld: flag,
  expose: oneOf("true", "false", "model", "app"),
  required: list(/,/),
  outputSchema: object,
  result: oneOf("mcp"),
  background: flag,
  timeout: ["a number of seconds above 0", (value) => (Number(value) > 0 ? Number(value) : undefined)],
  scopes: list(/[\s,]/),
  reasoning: oneOf(...EFFORTS),
};
const KEYS = new Map(Object.keys(READERS).map((key) => [key.toLowerCase(), key as keyof ToolOptions]));

/** Checks the keys that we understand. Others belong to the user, and get a warning only when they look like a typo. */
export function readOptions(
  metadata: Readonly<Record<string, string>>,
  at: (key: string) => Location,
  problems: Problem[],
): ToolOptions {
  const options: JsonObject = {};
  for (const [written, value] of Object.entries(metadata)) {
    const key = KEYS.get(written.toLowerCase());
    if (!key) {
      const meant = nearest(written, KEYS.values(), written.length > 5 ? 2 : 1);
      const message = `the metadata key "${written}" has no effect`;
      if (meant) problems.push({ severity: "warning", message, at: at(written), fix: `Did you mean "${meant}"?` });
      continue;
    }
    const [expected, read] = READERS[key];
    options[key] = read(value);
    if (options[key] === undefined) {
      const fix = `Write ${expected}.`;
      throw new GptserveError("invalid", `the metadata "${key}" cannot be "${value}"`, { at: at(written), fix });
    }
  }
  return options;
}

/** A tool's own metadata under that of the settings. Settings may use the name as written or as served. */
export function withOverrides(
  name: string,
  own: Readonly<Record<string, string>>,
  options: Pick<LoadOptions, "metadata">,
): Readonly<Record<string, string>> {
  let metadata = own;
  for (const [pattern, values] of Object.entries(options.metadata ?? {})) {
    if ([name, portableName(name)].some(globMatcher(pattern))) metadata = { ...metadata, ...values };
  }
  return metadata;
}
