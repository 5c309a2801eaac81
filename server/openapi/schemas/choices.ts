import { isObject, type JsonObject } from "../../base/index.js";
import { type References, refOf } from "../references.js";
import { facetsOf, propertySchemas } from "../shapes.js";
import { choicesIn, discriminatorOf, type Subtype, subtypesOf } from "./subtypes.js";

/** A choice of `parent`, with the discriminator's value that selects it, unless the choice says so itself. */
export function withDiscriminatorValue(choice: unknown, parent: JsonObject, references: References): unknown {
  const subtype = subtypeFor(choice, parent, references);
  if (!subtype) return choice;
  const name = discriminatorOf(parent);
  const { values, isMapped, isDefault } = subtype;
  if (isDefault) return { allOf: [choice], description: `When "${name}" is absent or has another value.` };
  const inherited = new Set(choicesIn(parent).length > 0 ? [] : facetsOf([parent], references, ["allOf"]));
  const own = facetsOf([choice], references, ["allOf"]).filter((facet) => facet !== parent && !inherited.has(facet));
  const isFixed = facetsOf(propertySchemas(own, name), references).some(
    (facet) => "const" in facet || Array.isArray(facet.enum),
  );
  if (isFixed) return choice;
  // A mapping's keys are text, even where the property is a number.
  const isText = facetsOf(propertySchemas([...own, ...inherited], name), references).every(
    ({ type }) => type !== "integer" && type !== "number" && type !== "boolean",
  );
  const allowed = isText ? values : values.map(scalarOf);
  return { allOf: [choice], properties: { [name]: isMapped ? { enum: allowed } : { examples: allowed } } };
}

function scalarOf(text: string): unknown {
  if (text === "true" || text === "false") return text === "true";
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

function subtypeFor(choice: unknown, parent: JsonObject, references: References): Subtype | undefined {
  const target = references.get(refOf(choice) ?? "");
  return target ? subtypesOf(parent).find(({ $ref }) => references.get($ref) === target) : undefined;
}

/**
 * What a value of `schema` may be: its choices, or the subtypes that extend it. None if the value is already known to
 * be one of those subtypes, which `isKnown` tells.
 */
export function alternativesOf(
  schema: JsonObject,
  references: References,
  isKnown: (schema: unknown) => boolean,
): unknown[] {
  const subtypes = subtypesOf(schema).filter(({ $ref }) => references.get($ref) !== schema);
  if (subtypes.some(({ $ref }) => isKnown(references.get($ref)))) return [];
  const choices = choicesIn(schema);
  return choices.length > 0 ? choices : subtypes.map(({ $ref }) => ({ $ref }));
}

/** Like `facetsOf`, with the subtypes. */
export function shapesOf(schemas: readonly unknown[], references: References): JsonObject[] {
  const shapes = new Set(facetsOf(schemas, references, ["allOf"]));
  for (const shape of shapes) {
    if (!shape.anyOf && !shape.oneOf && !shape.discriminator) continue;
    const alternatives = alternativesOf(shape, references, (schema) => isObject(schema) && shapes.has(schema));
    for (const facet of facetsOf(alternatives, references, ["allOf"])) shapes.add(facet);
  }
  return [...shapes];
}
