import { isObject, type JsonObject, listOf, objectOf, tryParseJson } from "../../base/index.js";
import { declaredTypes } from "../keywords.js";
import type { References, Resolver } from "../references.js";
import { facetsOf } from "../shapes.js";
import { isPresent } from "../values.js";

/** In characters of JSON. A longer example costs more than it teaches. */
const MAX_SCALAR = 100;
const MAX_STRUCTURE = 300;
const MAX_TRIED = 8;

const isShort = (value: unknown): boolean =>
  isPresent(value) && JSON.stringify(value).length <= (typeof value === "object" ? MAX_STRUCTURE : MAX_SCALAR);

/** `schema` with the example of its Parameter or Media Type Object, which wins over its own. */
export async function withExample(schema: unknown, owner: JsonObject, resolver: Resolver): Promise<unknown> {
  const example = await exampleOf(owner, resolver);
  return example === undefined ? schema : { ...objectOf(schema), example };
}

/** The first that is short. One that cannot be read is passed over. */
async function exampleOf(owner: JsonObject, resolver: Resolver): Promise<unknown> {
  const single = [owner.example, owner["x-example"]].find(isShort);
  if (single !== undefined) return single;
  for (const entry of Object.values(objectOf(owner.examples ?? owner["x-examples"])).slice(0, MAX_TRIED)) {
    const example = await resolver.follow(entry).catch((): JsonObject => ({}));
    // 2.0's x-examples holds bare values.
    const value = example.dataValue ?? example.value ?? (owner.examples ? undefined : entry);
    if (isShort(value)) return value;
  }
  return undefined;
}

/** The schema's first short example, in the schema's type. None if it says nothing new, or would be refused. */
export function exampleIn(schema: JsonObject, references: References): unknown {
  if (!("example" in schema || "examples" in schema || "x-example" in schema)) return undefined;
  const facets = facetsOf([schema], references, ["allOf"]);
  if (facets.some((facet) => facet.enum || "const" in facet)) return undefined;
  const types = facets.flatMap(declaredTypes);
  return [schema.example, schema["x-example"], ...listOf(schema.examples).slice(0, MAX_TRIED)]
    .filter(isShort)
    .map((example) => inType(example, types))
    .find((example) => isPresent(example) && typeof example !== "boolean" && example !== schema.default);
}

/** Documents leave quotes off a text, and put them around numbers and JSON. */
function inType(example: unknown, types: readonly string[]): unknown {
  if (types.length === 0 || hasType(example, types)) return example;
  if (typeof example !== "object" && types.includes("string")) return String(example);
  const parsed = typeof example === "string" ? tryParseJson(example) : undefined;
  return hasType(parsed, types) ? parsed : undefined;
}

function hasType(value: unknown, types: readonly string[]): boolean {
  if (Array.isArray(value)) return types.includes("array");
  if (isObject(value)) return types.includes("object");
  return types.includes(typeof value) || (Number.isInteger(value) && types.includes("integer"));
}
