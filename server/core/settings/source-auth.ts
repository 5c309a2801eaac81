import { isObject } from "../../base/index.js";
import { markAuthVariables, SCHEME_FIELDS } from "../../openapi/index.js";
import type { SettingType } from "./types.js";

/** A mapping whose every value `item` can read. */
function mappingOf<Item>(
  raw: unknown,
  item: (value: unknown, key: string) => Item | undefined,
): Record<string, Item> | undefined {
  if (!isObject(raw)) return undefined;
  const entries = Object.entries(raw).map(([key, value]) => [key, item(value, key)]);
  return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
}

function template(value: unknown): string | undefined {
  // Marked now, because a process may start before the document is read.
  if (typeof value === "string") markAuthVariables(value);
  return typeof value === "object" ? undefined : String(value);
}

const templates: SettingType<unknown> = {
  expected: "a mapping of names to text",
  read: (raw) => mappingOf(raw, template),
};

const schemes: SettingType<unknown> = {
  expected: `a mapping from each security scheme to text, or to some of ${SCHEME_FIELDS.join(", ")}`,
  read: (raw) =>
    mappingOf(raw, (scheme) =>
      mappingOf(isObject(scheme) ? scheme : { token: scheme }, (value, key) =>
        SCHEME_FIELDS.some((field) => field === key) ? template(value) : undefined,
      ),
    ),
};

export const AUTH_KEYS = { headers: templates, parameters: templates, auth: schemes };
