import { isObject, type JsonObject, type Limits, toProblem } from "../base/index.js";
import { argumentSchemas, facetsOf, type Resolver } from "../openapi/index.js";
import type { Entry } from "./entry.js";
import type { Inputs } from "./types.js";

/** The inputs of `schemas` together: a workflow's own, then those of the workflows that it depends on. */
export async function readInputs(schemas: readonly Entry[], resolver: Resolver, limits: Limits): Promise<Inputs> {
  const properties = new Map<string, unknown>();
  const required = new Set<unknown>();
  for (const entry of schemas) {
    if (!entry.isGiven) continue;
    await resolver.prepare([entry.value]).catch((error: unknown) => {
      const { message, fix } = toProblem(error);
      throw entry.error(message, fix ?? "Correct the $ref.");
    });
    const always = facetsOf([entry.value], resolver.references, ["allOf"]);
    const isMapping = always.length > 0 && always.every(({ type }) => [type ?? "object"].flat().includes("object"));
    if (!isMapping)
      throw entry.error('"inputs" must be the JSON Schema of an object', 'Write "type: object" and "properties".');
    for (const facet of always) for (const name of [facet.required ?? []].flat()) required.add(name);
    // A tool's arguments are one object, so the properties of a oneOf's choices are all offered.
    for (const facet of facetsOf([entry.value], resolver.references)) {
      for (const [name, schema] of Object.entries(isObject(facet.properties) ? facet.properties : {})) {
        if (!properties.has(name)) properties.set(name, schema);
      }
    }
  }
  for (const name of required) if (typeof name === "string" && !properties.has(name)) properties.set(name, {});
  const defaults: JsonObject = Object.fromEntries(
    [...properties].flatMap(([name, schema]) => {
      const facet = facetsOf([schema], resolver.references, ["allOf"]).find((one) => one.default !== undefined);
      return facet ? [[name, facet.default]] : [];
    }),
  );
  const all = [...properties].map(([key, schema]) => ({
    key,
    schema,
    description: "",
    required: required.has(key) && !Object.hasOwn(defaults, key),
  }));
  return {
    names: all.map(({ key }) => key),
    required: all.flatMap(({ key, required }) => (required ? [key] : [])),
    defaults,
    ...argumentSchemas(all, resolver.references, limits.maxDefinitionBytes),
  };
}
