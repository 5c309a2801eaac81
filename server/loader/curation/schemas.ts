// An operation's schemas, as the owner's curation changes them.
import { isObject, type JsonObject, type JsonSchema } from "../../base/index.js";
import type { Operation } from "../../openapi/index.js";
import { COMBINERS, targetOf } from "./argument-paths.js";
import { type ArgumentPath, type Curation, EACH_ITEM } from "./types.js";

/** What a schema keeps under `validate: false`. None of it can refuse a value. */
const ANNOTATIONS = ["title", "description", "default", "examples", "deprecated", "$ref"];

/** Gives a field's new schema, or undefined to take the field away. */
type Change = (schema: JsonObject) => JsonObject | undefined;

export function curateSchema(schema: JsonSchema, operation: Operation, curation: Curation): JsonSchema {
  let result = schema;
  for (const { path, value } of curation.defaults) {
    result = changed(result, path, (field) => ({ ...field, default: value }), true);
  }
  for (const path of curation.hidden) result = changed(result, path, () => undefined, false);
  return curation.validates ? result : unchecked(result, operation);
}

/** Whether the owner has hidden a field, or one that holds it. Its `steps` have none for a list's items. */
export function isHidden(curation: Curation | undefined, steps: readonly string[]): boolean {
  return curation?.hidden.some((path) => namesIn(path).every((name, index) => name === steps[index])) ?? false;
}

const namesIn = (path: ArgumentPath): string[] => path.filter((step) => step !== EACH_ITEM);

/** The same as `curateSchema`, for the schema of the one field at `steps`. */
export function curatePart(
  schema: JsonSchema,
  steps: readonly string[],
  operation: Operation,
  curation: Curation,
): unknown {
  const key = steps.join(".");
  const rebased = (path: ArgumentPath): ArgumentPath[] => {
    const end = path.findIndex((_, index) => namesIn(path.slice(0, index + 1)).length === steps.length);
    const isBelow = steps.every((step, index) => step === namesIn(path)[index]);
    return isBelow ? [[key, ...path.slice(end + 1)]] : [];
  };
  const defaults = curation.defaults.flatMap(({ path, value }) => rebased(path).map((one) => ({ path: one, value })));
  const within = { ...curation, defaults, hidden: curation.hidden.flatMap(rebased) };
  const { properties } = curateSchema({ properties: { [key]: schema } }, operation, within);
  return isObject(properties) ? properties[key] : undefined;
}

/** A copy in which the field at `path` is changed and not required. A definition on the way may be shared, so it is copied in. */
function changed(root: JsonSchema, path: ArgumentPath, change: Change, isSupplied: boolean): JsonSchema {
  const done = path.map(() => new Map<JsonObject, JsonObject>());
  const visit = (schema: unknown, depth: number): unknown => {
    const [step, known] = [path[depth], done[depth]];
    if (!isObject(schema) || step === undefined || !known) return schema;
    const earlier = known.get(schema);
    if (earlier) return earlier;
    known.set(schema, schema);
    const copy = { ...schema };
    for (const key of COMBINERS) if (Array.isArray(copy[key])) copy[key] = copy[key].map((one) => visit(one, depth));
    const target = visit(targetOf(schema, root), depth);
    if (target) {
      delete copy.$ref;
      copy.allOf = [target, ...[copy.allOf ?? []].flat()];
    }
    // An example that sets a hidden field would teach a call that is refused.
    if (!isSupplied && Array.isArray(copy.examples))
      copy.examples = copy.examples.map((example) => without(example, path.slice(depth)));
    if (step === EACH_ITEM && copy.items) copy.items = visit(copy.items, depth + 1);
    const isLast = depth === path.length - 1;
    let field = isObject(copy.properties) && Object.hasOwn(copy.properties, step) ? copy.properties[step] : undefined;
    if (isObject(field)) {
      field = isLast ? change(field) : visit(field, depth + 1);
      const entries = Object.entries(copy.properties ?? {}).map(([key, one]) => [key, key === step ? field : one]);
      copy.properties = Object.fromEntries(entries.filter(([, one]) => one !== undefined));
    }
    // A default brings the objects above it into being, so they are needed only for their other fields.
    const isOptional = isLast || (isSupplied && !path.includes(EACH_ITEM, depth) && field && !requiresAny(field));
    if (isOptional && Array.isArray(copy.required)) {
      const required = copy.required.filter((key) => key !== step);
      if (required.length > 0) copy.required = required;
      else delete copy.required;
    }
    known.set(schema, copy);
    return copy;
  };
  const result = visit(root, 0);
  return isObject(result) ? result : root;
}

function without(value: unknown, [step, ...below]: ArgumentPath): unknown {
  if (step === EACH_ITEM && Array.isArray(value)) return value.map((item) => without(item, below));
  if (step === undefined || !isObject(value) || !Object.hasOwn(value, step)) return value;
  const { [step]: field, ...others } = value;
  return below.length > 0 ? { ...value, [step]: without(field, below) } : others;
}

function requiresAny(schema: unknown): boolean {
  if (!isObject(schema)) return false;
  return schema.required !== undefined || COMBINERS.some((key) => [schema[key]].flat().some(requiresAny));
}

/** Only the arguments' names are still checked, and that the path is complete. A file from the chat keeps its form. */
function unchecked(schema: JsonSchema, { parameters, files }: Operation): JsonSchema {
  const isFile = (name: string): boolean => files.some(({ key }) => key === name);
  const { required: before, $defs, ...root } = schema;
  const inPath = parameters.filter(({ place }) => place === "path").map(({ key }) => key);
  const required = inPath.filter((key) => [before].flat().includes(key));
  return {
    ...root,
    properties: mapValues(root.properties, (one, name) => (isFile(name) ? one : asAdvice(one))),
    ...(required.length > 0 && { required }),
    ...($defs !== undefined && { $defs: mapValues($defs, asAdvice) }),
  };
}

/** A schema that any value fits, and that still tells a model what the document expects. */
function asAdvice(schema: unknown): JsonObject {
  if (!isObject(schema)) return {};
  const advice = Object.fromEntries(Object.entries(schema).filter(([key]) => ANNOTATIONS.includes(key)));
  if (schema.type) advice.description = `(${[schema.type].flat().join(" or ")}) ${schema.description ?? ""}`.trim();
  if (Array.isArray(schema.enum)) advice.examples = schema.enum;
  if (schema.properties) advice.properties = mapValues(schema.properties, asAdvice);
  if (schema.items) advice.items = asAdvice(schema.items);
  if (Array.isArray(schema.allOf)) advice.allOf = schema.allOf.map(asAdvice);
  const choices = [schema.anyOf ?? [], schema.oneOf ?? []].flat();
  if (choices.length > 0) advice.anyOf = choices.map(asAdvice);
  return advice;
}

function mapValues(object: unknown, map: (value: unknown, key: string) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(object ?? {}).map(([key, value]) => [key, map(value, key)]));
}
