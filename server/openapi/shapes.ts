import { isObject, type JsonObject, type JsonSchema, listOf, objectOf } from "../base/index.js";
import { COMBINERS } from "./keywords.js";
import { type References, refOf } from "./references.js";
import { own } from "./values.js";

/** `schemas` and all that describe the same value through `$ref` and the keywords in `through`, each once. */
export function facetsOf(
  schemas: readonly unknown[],
  references: References,
  through: readonly string[] = COMBINERS,
): JsonObject[] {
  const facets = new Set(schemas.filter(isObject));
  for (const facet of facets) {
    const ref = refOf(facet);
    const target = ref === undefined ? undefined : references.get(ref);
    if (isObject(target)) facets.add(target);
    for (const key of through) for (const member of listOf(facet[key])) if (isObject(member)) facets.add(member);
  }
  return [...facets];
}

/** What `facets` say about one property. */
export function propertySchemas(facets: readonly JsonObject[], name: string): unknown[] {
  return facets.map((facet) => own(objectOf(facet.properties), name));
}

/** What the `$ref`s of a schema that stands alone point at. */
export function referencesIn(root: JsonSchema): References {
  const named = ["$defs", "definitions"].flatMap((key) =>
    Object.entries(objectOf(root[key])).map(([name, schema]) => [`#/${key}/${name}`, schema] as const),
  );
  return new Map([["#", root], ...named]);
}
