import { isObject, type JsonObject, listOf, objectOf } from "../../base/index.js";
import type { References } from "../references.js";
import { facetsOf } from "../shapes.js";
import { shapesOf } from "./choices.js";

/** The keyword of the properties that are left out: `readOnly` in a request, and `writeOnly` in a reply. */
export type Excluded = "readOnly" | "writeOnly";

/** A named part of a value, with what all of the value's choices say about it. */
export interface Field {
  readonly schemas: unknown[];
  readonly isRequired: boolean;
}

/** The shapes of a value and of what its lists and maps hold, since a path passes through those without a step. */
export function contentsOf(schemas: readonly unknown[], references: References): JsonObject[] {
  const shapes = new Set(shapesOf(schemas, references));
  for (const { items, prefixItems, additionalProperties, patternProperties } of shapes) {
    if (!items && !prefixItems && !additionalProperties && !patternProperties) continue;
    const inner = [items, prefixItems, additionalProperties, Object.values(objectOf(patternProperties))].flat();
    for (const shape of shapesOf(inner, references)) shapes.add(shape);
  }
  return [...shapes];
}

export function fieldsOf(
  shapes: readonly JsonObject[],
  references: References,
  excluded: Excluded,
): Map<string, Field> {
  // Nobody has to write a reply, so none of its fields is needed more than another.
  const lists = excluded === "readOnly" ? shapes.map((shape) => listOf(shape.required)) : [];
  const required = new Set(lists.flat().map(String));
  const fields = new Map<string, Field>();
  for (const { properties } of shapes) {
    for (const [name, schema] of Object.entries(objectOf(properties))) {
      if (isExcluded([schema], references, excluded)) continue;
      if (!fields.has(name)) fields.set(name, { schemas: [], isRequired: required.has(name) });
      fields.get(name)?.schemas.push(schema);
    }
  }
  return fields;
}

export function isExcluded(schemas: readonly unknown[], references: References, excluded: Excluded): boolean {
  return (
    schemas.some((one) => isObject(one) && (one[excluded] || one.$ref || one.allOf)) &&
    facetsOf(schemas, references, ["allOf"]).some((facet) => facet[excluded] === true)
  );
}
