// APIs give null for fields that their documents do not call nullable, and a merge patch removes a field by null.
// So a body's optional field may always be null, and is sent as it is.
import type { ErrorObject } from "ajv";
import { isObject, type JsonObject, pointerKeys } from "../../base/index.js";

/** The errors that are left when the null fields under `args[key]` count as absent, but for the required ones. */
export function errorsBesidesNulls(
  args: JsonObject,
  key: string,
  errorsOf: (args: JsonObject) => ErrorObject[],
): ErrorObject[] {
  const removed = new Map<unknown, Set<string>>();
  const withoutNulls = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(withoutNulls);
    if (!isObject(value)) return value;
    const entries = Object.entries(value).filter(([, field]) => field !== null);
    const copy = Object.fromEntries(entries.map(([name, field]) => [name, withoutNulls(field)]));
    removed.set(copy, new Set(Object.keys(value).filter((name) => value[name] === null)));
    return copy;
  };
  const probe = Object.hasOwn(args, key) ? { ...args, [key]: withoutNulls(args[key]) } : args;
  const errors = errorsOf(probe);
  let isRestored = false;
  for (const { keyword, instancePath, params } of errors) {
    if (keyword !== "required" && keyword !== "minProperties") continue;
    const holder = valueAt(probe, pointerKeys(instancePath));
    const nulls = [...(removed.get(holder) ?? [])];
    const needed = nulls.filter(
      (name) => keyword === "minProperties" || [params.missingProperty].flat().includes(name),
    );
    for (const name of needed) Object.defineProperty(holder, name, { value: null, enumerable: true });
    isRestored ||= needed.length > 0;
  }
  return isRestored ? errorsOf(probe) : errors;
}

export const valueAt = (root: unknown, steps: readonly string[]): unknown =>
  steps.reduce((node, step) => (typeof node === "object" && node ? Reflect.get(node, step) : undefined), root);
