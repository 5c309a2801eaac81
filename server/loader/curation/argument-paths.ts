// From the names that an owner writes to places in an operation's arguments.
import { isObject, type JsonObject, type JsonSchema, nearest } from "../../base/index.js";
import type { Operation } from "../../openapi/index.js";
import { type ArgumentPath, EACH_ITEM } from "./types.js";

export const COMBINERS = ["allOf", "anyOf", "oneOf"] as const;

export interface FoundArgument {
  readonly path: ArgumentPath;
  /** The schemas that describe it. */
  readonly shapes: readonly JsonObject[];
  /** Set when the document knows no such place. `path` then follows the name as it was written. */
  readonly unknown?: { readonly nearest: string | undefined };
}

/** What a reference within `root` points at. */
export function targetOf(schema: JsonObject, root: JsonSchema): unknown {
  const { $ref } = schema;
  return typeof $ref === "string" && isObject(root.$defs) ? root.$defs[$ref.replace("#/$defs/", "")] : undefined;
}

/** The schemas, with all that they refer to or combine. */
function shapesOf(schemas: readonly unknown[], root: JsonSchema): JsonObject[] {
  const all = new Set(schemas);
  for (const schema of all) {
    if (!isObject(schema)) continue;
    for (const next of [targetOf(schema, root), ...COMBINERS.flatMap((key) => schema[key] ?? [])]) all.add(next);
  }
  return [...all].filter(isObject);
}

const propertiesOf = (shapes: readonly JsonObject[]): [string, unknown][] =>
  shapes.flatMap(({ properties }) => (isObject(properties) ? Object.entries(properties) : []));

/** `name` is an argument's key or its name on the wire, then perhaps dotted fields. A body's field may stand alone. */
export function findArgument(operation: Operation, name: string): FoundArgument {
  const root = operation.validationSchema();
  const { parameters, body } = operation;
  const isNamed = parameters.find(
    (one) => one.name === name || (one.place === "header" && one.name.toLowerCase() === name.toLowerCase()),
  );
  const start: FoundArgument = { path: [], shapes: [root] };
  const found = findBelow(operation, start, isNamed?.key ?? name.replace(/\[\*?\]/g, ""));
  if (!found.unknown || !body || isArgument(operation, found.path)) return found;
  const wholeBody = findBelow(operation, start, body.key);
  const inBody = findBelow(operation, wholeBody, name.replace(/\[\*?\]/g, ""));
  const fields = propertiesOf(wholeBody.shapes).map(([key]) => key);
  if (fields.includes(inBody.path[1] ?? "")) return inBody;
  return { ...found, unknown: { nearest: nearest(name, [...propertiesOf([root]).map(([key]) => key), ...fields]) } };
}

export function isArgument(operation: Operation, [key]: ArgumentPath): boolean {
  return propertiesOf([operation.validationSchema()]).some(([known]) => known === key);
}

/** A file has two places: one in the body, and a top-level argument for a file from the chat. */
export function otherWaysTo({ body, files }: Operation, path: ArgumentPath): ArgumentPath[] {
  return files.flatMap(({ key, name }) => {
    if (!body || !key) return [];
    const inBody = name === undefined ? [body.key] : [body.key, name];
    if (path.length === 1 && path[0] === key) return [inBody];
    return path.every((step, index) => step === inBody[index]) ? [[key]] : [];
  });
}

/** Whether the object that holds this place requires it. */
export function isRequired(operation: Operation, path: ArgumentPath): boolean {
  const root = operation.validationSchema();
  let shapes: readonly JsonObject[] = [root];
  for (const step of path.slice(0, -1)) {
    const fields = propertiesOf(shapes).flatMap(([key, schema]) => (key === step ? [schema] : []));
    shapes = shapesOf(step === EACH_ITEM ? shapes.map(({ items }) => items) : fields, root);
  }
  return shapes.some(({ required }) => Array.isArray(required) && required.includes(path.at(-1)));
}

/** Follows dotted `rest` from a place. A key may hold dots itself, so the longest one that fits is taken. */
export function findBelow(operation: Operation, from: FoundArgument, rest: string, isOneKey = false): FoundArgument {
  const root = operation.validationSchema();
  let { path, shapes } = from;
  const items = shapesOf(
    shapes.map((shape) => shape.items),
    root,
  );
  if (items.length > 0 && propertiesOf(shapes).length === 0) [path, shapes] = [[...path, EACH_ITEM], items];
  const properties = propertiesOf(shapes);
  const keys = properties.map(([key]) => key);
  const [key] = keys
    .filter((one) => rest === one || (!isOneKey && rest.startsWith(`${one}.`)))
    .sort((a, b) => b.length - a.length);
  if (key === undefined) {
    const steps = isOneKey ? [rest] : rest.split(".");
    // An object without declared fields takes any.
    const isOpen = path.length > 0 && (keys.length === 0 || shapes.some((shape) => shape.additionalProperties));
    const meant = nearest(steps[0] ?? "", keys);
    const unknown = isOpen ? from.unknown : { nearest: meant && [...path, meant].join(".") };
    return { path: [...path, ...steps], shapes: [], unknown };
  }
  const schemas = properties.flatMap(([one, schema]) => (one === key ? [schema] : []));
  const found = { path: [...path, key], shapes: shapesOf(schemas, root) };
  return rest === key ? found : findBelow(operation, found, rest.slice(key.length + 1));
}
