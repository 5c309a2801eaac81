import type { ErrorObject } from "ajv";
import { isObject, nearest, pointerKeys, shorten } from "../../base/index.js";

const MAX_ERRORS = 10;
/** In characters, for all the lists of one refusal. */
const MAX_LISTS = 3000;

/** Ajv's errors as one sentence, which names what is allowed in each place. */
export function describeErrors(errors: readonly ErrorObject[]): string {
  const shown = errors.slice(0, MAX_ERRORS);
  const room = MAX_LISTS / shown.length;
  const listed = new Set<unknown>();
  const sentences = shown.map(({ instancePath, keyword, params, message, data, parentSchema }) => {
    const place = (...more: unknown[]): string =>
      `"${shorten([...pointerKeys(instancePath), ...more].join("."), 200)}"`;
    const subject = instancePath ? place() : "the value";
    if (keyword === "required")
      return `${[params.missingProperty]
        .flat()
        .map((one) => place(one))
        .join(" or ")} is required`;
    if (keyword === "type") return `${subject} must be ${[params.type].flat().join(" or ").replaceAll(",", " or ")}`;
    if (keyword === "const") return `${subject} must be ${shorten(JSON.stringify(params.allowedValue), room)}`;
    if (keyword === "enum") return `${subject} must be one of ${listOf(params.allowedValues, data, room)}`;
    if (keyword !== "additionalProperties") return `${subject} ${message}`;
    const properties: unknown = parentSchema?.properties;
    const names = isObject(properties) && !listed.has(properties) ? Object.keys(properties) : [];
    listed.add(properties);
    const allowed = names.length > 0 ? `, only ${listOf(names, params.additionalProperty, room)}` : "";
    return `${place(params.additionalProperty)} is not allowed${allowed}`;
  });
  return [...new Set(sentences)].join("; ");
}

/** As many as fit, and then the one that is nearest to what was given. */
function listOf(values: readonly unknown[], given: unknown, room: number): string {
  let left = room;
  const first = values.filter((value) => {
    left -= JSON.stringify(value).length + 1;
    return left >= 0;
  });
  if (first.length === values.length) return JSON.stringify(values);
  const texts = values.filter((value) => typeof value === "string");
  const meant = typeof given === "string" ? nearest(given, texts) : undefined;
  const hint = meant === undefined ? "" : ` (the nearest is ${JSON.stringify(shorten(meant, 200))})`;
  return `${JSON.stringify(first)} and ${values.length - first.length} more${hint}`;
}
