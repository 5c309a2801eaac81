import { isObject, type JsonObject, type JsonSchema, listOf, objectOf } from "../base/index.js";

/** Keywords whose schemas describe the same value as their parent. */
export const COMBINERS = ["allOf", "anyOf", "oneOf"] as const;
export const CONDITIONS = ["not", "if", "then", "else"] as const;
/** Keywords whose schemas describe a part of the value. */
export const PARTS = ["additionalProperties", "propertyNames", "contains"] as const;

const HOLDERS = new Set<string>([...COMBINERS, ...CONDITIONS, ...PARTS, "items", "prefixItems"]);

/** The schemas directly inside `schema`. */
export function subschemas(schema: JsonObject): unknown[] {
  let found: unknown[] = [];
  for (const key in schema) {
    if (HOLDERS.has(key)) found = found.concat(schema[key]);
    else if (key === "properties" || key === "patternProperties") {
      found = found.concat(Object.values(objectOf(schema[key])));
    }
  }
  return found;
}

/** Ajv compiles patterns in Unicode mode, which refuses many that were written for other engines. */
export function isPattern(value: unknown): boolean {
  try {
    return typeof value === "string" && new RegExp(value, "u").unicode;
  } catch {
    return false;
  }
}

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const isString = (value: unknown): boolean => typeof value === "string";

const CONSTRAINTS = new Map<string, (value: unknown) => boolean>([
  ["const", () => true],
  ["format", isString],
  ["contentEncoding", isString],
  ["pattern", isPattern],
  ["uniqueItems", (value) => value === true],
  ["multipleOf", (value) => Number.isInteger(value) && (value as number) > 0],
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"].map((key) => [key, Number.isFinite] as const),
  ...["Length", "Items", "Properties"].flatMap((what) => [
    [`min${what}`, isCount] as const,
    [`max${what}`, isCount] as const,
  ]),
]);

const TYPES = new Set<unknown>(["string", "number", "integer", "boolean", "array", "object", "null"]);

export function declaredTypes(schema: JsonObject): string[] {
  const { type } = schema;
  // Kubernetes' documents call a port or a percentage a string, and its servers take a number too.
  if (schema.format === "int-or-string" || schema["x-kubernetes-int-or-string"] === true) return ["integer", "string"];
  if (type === "file") return ["string"];
  if (TYPES.has(type)) return [type as string];
  return [...new Set(listOf(type).map(String))].filter((name) => TYPES.has(name));
}

export const isNullable = (schema: JsonObject): boolean => schema.nullable === true || schema["x-nullable"] === true;

export function isBinary(schema: JsonObject): boolean {
  return (
    schema.type === "file" ||
    schema.format === "binary" ||
    (typeof schema.contentMediaType === "string" &&
      !schema.contentEncoding &&
      !/^text|json/.test(schema.contentMediaType))
  );
}

/** The keywords of `schema` that hold no other schema, in 2020-12 form. Malformed and unknown ones are left out. */
export function constraintsOf(schema: JsonObject): JsonSchema {
  const result: JsonSchema = {};
  const types = declaredTypes(schema);
  if (types.length > 0 && isNullable(schema) && !types.includes("null")) types.push("null");
  if (types.length > 0) result.type = types.length === 1 ? types[0] : types;
  for (const key in schema) if (CONSTRAINTS.get(key)?.(schema[key])) result[key] = schema[key];
  if (result.uniqueItems && types.length > 0 && !types.includes("array")) delete result.uniqueItems;
  if (schema.exclusiveMinimum === true) makeExclusive(result, "minimum", "exclusiveMinimum");
  if (schema.exclusiveMaximum === true) makeExclusive(result, "maximum", "exclusiveMaximum");
  if (listOf(schema.enum).length > 0) result.enum = choicesOf(schema, types);
  return result;
}

/** Before 3.1, an exclusive bound was a flag beside the number. */
function makeExclusive(schema: JsonSchema, bound: string, exclusive: string): void {
  if (!(bound in schema)) return;
  schema[exclusive] = schema[bound];
  delete schema[bound];
}

function choicesOf(schema: JsonObject, types: readonly string[]): unknown[] {
  // Unquoted YAML makes numbers and booleans of what a string enum lists.
  const isText = types.includes("string") && types.every((type) => type === "string" || type === "null");
  const choices = listOf(schema.enum).map((choice) => (isText && typeof choice !== "object" ? String(choice) : choice));
  if (isNullable(schema) || types.includes("null")) choices.push(null);
  return [...new Map(choices.map((one) => [isObject(one) ? JSON.stringify(one) : one, one])).values()];
}
