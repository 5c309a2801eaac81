import { isObject, type JsonObject, type JsonSchema, listOf } from "../base/index.js";
import { CONDITIONS, constraintsOf, declaredTypes, isNullable, isPattern, PARTS } from "./keywords.js";
import { type References, refOf } from "./references.js";
import { type Excluded, isExcluded } from "./schemas/fields.js";
import { facetsOf, propertySchemas } from "./shapes.js";

/** How the schemas inside a schema are converted: the published and the whole form differ only in this. */
export interface Conversion {
  readonly references: References;
  readonly excluded: Excluded;
  /** Whether to keep keywords that only narrow a value and tell a model little. */
  readonly conditions: boolean;
  reference(ref: string): JsonSchema;
  /** A schema for the same value. */
  member(schema: unknown): JsonSchema;
  /** A schema for what a list or a map holds. */
  part(schema: unknown): JsonSchema;
  /** Undefined leaves the property out. */
  property(schema: unknown, name: string): JsonSchema | undefined;
}

/** One level of an OpenAPI schema of any version as valid JSON Schema 2020-12, without annotations. */
export function convert(schema: JsonObject, conversion: Conversion): JsonSchema {
  let result = constraintsOf(schema);
  addProperties(result, schema, conversion);
  addItems(result, schema, conversion);
  if (conversion.conditions) {
    for (const key of CONDITIONS) if (isObject(schema[key])) result[key] = conversion.member(schema[key]);
  }
  const all = listOf(schema.allOf).map(conversion.member);
  const ref = refOf(schema);
  if (ref !== undefined) all.unshift(conversion.reference(ref));
  // The choices of a real oneOf often overlap, and then no value could match exactly one.
  for (const choices of [listOf(schema.anyOf), listOf(schema.oneOf)]) {
    if (choices.length > 0) all.push({ anyOf: choices.map(conversion.member) });
  }
  for (const member of all) result = combined(result, member);
  const stillRefusesNull = all.length > 0 || "const" in result;
  return isNullable(schema) && stillRefusesNull ? { anyOf: [result, { type: "null" }] } : result;
}

/** Keywords whose meaning depends on the ones beside them. */
const ENTANGLED = ["additionalProperties", "patternProperties", "if", "then", "else"];

function combined(schema: JsonSchema, member: JsonSchema): JsonSchema {
  if (Object.keys(schema).length === 0) return member;
  const clashes =
    Object.keys(member).some((key) => key in schema && schema[key] !== member[key]) ||
    ENTANGLED.some((key) => key in schema || key in member);
  return clashes ? { ...schema, allOf: [...listOf(schema.allOf), member] } : { ...member, ...schema };
}

const OBJECT_KEYWORDS = ["properties", "patternProperties", "required", ...PARTS];

function addProperties(result: JsonSchema, schema: JsonObject, conversion: Conversion): void {
  if (!OBJECT_KEYWORDS.some((key) => key in schema)) return;
  const { references, excluded, conditions, part, property } = conversion;
  const unlisted = conditions && excluded === "readOnly" ? {} : undefined;
  let isPartial = false;
  if (isObject(schema.properties)) {
    const listed: [string, JsonSchema][] = [];
    for (const [name, value] of Object.entries(schema.properties)) {
      // A record that was read may be sent back with its read-only fields, so they are unlisted but not refused.
      const converted = isExcluded([value], references, excluded) ? unlisted : property(value, name);
      if (converted) listed.push([name, converted]);
      else isPartial = true;
    }
    result.properties = Object.fromEntries(listed);
  }
  if (isObject(schema.patternProperties)) {
    const entries = Object.entries(schema.patternProperties).filter(([key]) => isPattern(key));
    result.patternProperties = Object.fromEntries(entries.map(([key, value]) => [key, part(value)]));
  }
  if (Array.isArray(schema.required)) {
    const facets = facetsOf([schema], references, ["allOf"]);
    const names = [...new Set(schema.required.map(String))].filter(
      (name) => !isExcluded(propertySchemas(facets, name), references, excluded),
    );
    if (names.length > 0) result.required = names;
  }
  // A rule for other properties would fall on those that are left out.
  if (isPartial) return;
  if (schema.additionalProperties === false) result.additionalProperties = false;
  for (const key of PARTS) {
    if (isObject(schema[key]) && (conditions || key === "additionalProperties")) result[key] = part(schema[key]);
  }
}

/** Hosts refuse tuples and arrays without `items`, so a tuple becomes a list of any of its members. */
function addItems(result: JsonSchema, schema: JsonObject, { part }: Conversion): void {
  if (!schema.items && !schema.prefixItems && !declaredTypes(schema).includes("array")) return;
  const items = [schema.prefixItems, schema.items].flat().filter(isObject).map(part);
  result.items = items.length > 1 ? { anyOf: items } : (items[0] ?? {});
}

/** The schema of a tool's arguments. */
export function argumentsSchema(
  entries: readonly (readonly [{ key: string; required: boolean }, JsonSchema])[],
): JsonSchema {
  const required = entries.filter(([argument]) => argument.required).map(([{ key }]) => key);
  return {
    type: "object",
    properties: Object.fromEntries(entries.map(([{ key }, schema]) => [key, schema])),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}
