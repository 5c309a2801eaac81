import { globMatcher, type JsonObject, type Location, nearest, type Problem, portableName } from "../base/index.js";
import type { LoadOptions } from "./options.js";
import { flag, list, object, oneOf, type Reader, readValue, text } from "./readers.js";
import { EFFORTS, type ToolOptions } from "./tool-options.js";

const READERS: { readonly [Key in keyof ToolOptions]-?: Reader<ToolOptions[Key]> } = {
  widget: text,
  widgetOptions: object,
  entryPoint: list(/,/),
  entryIcon: text,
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
export const OPTION_KEYS: readonly string[] = Object.keys(READERS);
const KEYS = new Map(OPTION_KEYS.map((key) => [key.toLowerCase(), key as keyof ToolOptions]));

/**
 * Checks the keys that we understand. Others in `own` belong to its author, and get a warning only when they look like
 * a typo. Those that the settings add are judged once, in curation/warnings.ts.
 */
export function readOptions(
  metadata: Readonly<Record<string, string>>,
  at: (key: string) => Location,
  problems: Problem[],
  own = metadata,
): ToolOptions {
  const options: JsonObject = {};
  for (const [written, value] of Object.entries(metadata)) {
    const key = KEYS.get(written.toLowerCase());
    if (!key) {
      const meant = Object.hasOwn(own, written) && nearest(written, KEYS.values(), written.length > 5 ? 2 : 1);
      const message = `the metadata key "${written}" has no effect`;
      if (meant) problems.push({ severity: "warning", message, at: at(written), fix: `Did you mean "${meant}"?` });
      continue;
    }
    options[key] = readValue<unknown>(key, value, READERS[key], () => at(written));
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
