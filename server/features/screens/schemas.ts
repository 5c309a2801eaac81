// Schemas as a widget gets them: without references, with `allOf` merged, and bounded.
import { isObject, type JsonObject, type JsonSchema, listOf, objectOf, shorten } from "../../base/index.js";
import {
  constraintsOf,
  facetsOf,
  isBinary,
  proseOf,
  type References,
  withDiscriminatorValue,
} from "../../openapi/index.js";

export interface Bounds {
  /** How many objects and lists may lie above a value. */
  readonly depth: number;
  /** How many schemas may be written, not counting the fields at the top. */
  readonly parts: number;
}

const MAX_DESCRIPTION = 200;
const MAX_VALUES = 300;
const MAX_CHOICES = 30;
/** Choices within choices. */
const MAX_NESTING = 3;
const FLAGS = ["readOnly", "writeOnly", "deprecated"];
const TOO_LARGE = Symbol("too large");

/**
 * The deepest form that stays within the bounds. A part that is cut off keeps its type, and admits any fields. One that
 * repeats a part above it points there, by an anchor that starts with `name`.
 */
export function inlined(schema: unknown, references: References, bounds: Bounds, name = "part"): JsonSchema {
  for (let depth = bounds.depth; ; depth--) {
    try {
      return new Inliner(references, depth > 1 ? bounds.parts : Infinity, name).write([schema], depth, new Set());
    } catch (error) {
      if (error !== TOO_LARGE) throw error;
    }
  }
}

class Inliner {
  readonly #references: References;
  readonly #name: string;
  /** Where each schema's fields were last written. */
  readonly #written = new Map<unknown, JsonSchema>();
  #left: number;
  #anchors = 0;

  constructor(references: References, parts: number, name: string) {
    this.#name = name;
    this.#references = references;
    this.#left = parts;
  }

  /** `above` holds the schemas that are being written around it, where a recursive one ends. */
  write(schemas: readonly unknown[], depth: number, above: ReadonlySet<unknown>, nesting = 0): JsonSchema {
    if (this.#left-- < 0) throw TOO_LARGE;
    const { facets, choices, isNullable } = this.#merge(schemas, nesting > 0 ? above : new Set());
    const result: JsonSchema = Object.assign({}, ...facets.map(constraintsOf).reverse(), notesOf(schemas, facets));
    if (facets.some(isBinary)) Object.assign(result, { type: "string", format: "binary" });
    if (listOf(result.enum).length > MAX_VALUES) delete result.enum;
    const fields = facets.filter(({ properties }) => isObject(properties));
    const items = facets.flatMap((facet) => facet.items ?? []);
    if (fields.length > 0) result.type ??= "object";
    if (items.length > 0) result.type ??= "array";
    if (isNullable && result.type) result.type = [...new Set([result.type, "null"].flat())];
    if (isNullable && Array.isArray(result.enum)) result.enum = [...new Set([...result.enum, null])];
    const inside = new Set([...above, ...facets]);
    const isRecursive = fields.length > 0 && fields.every((facet) => above.has(facet));
    if (items.length > 0) result.items = depth > 0 || isFlat(items) ? this.write(items, depth - 1, inside) : {};
    if (depth <= 0 && fields.length > 0) return result;
    const repeated = isRecursive && nesting === 0 ? this.#written.get(fields[0]) : undefined;
    if (repeated) {
      repeated.$dynamicAnchor ??= `${this.#name}-${this.#anchors++}`;
      result.$dynamicRef = `#${repeated.$dynamicAnchor}`;
    }
    if (!isRecursive) {
      for (const facet of fields) if (!above.has(facet)) this.#written.set(facet, result);
      Object.assign(result, this.#fields(facets, depth, inside));
    }
    if (choices.length > 0 && choices.length <= MAX_CHOICES && nesting < MAX_NESTING)
      result.anyOf = choices.map((choice) => this.write([choice], depth, inside, nesting + 1));
    return result;
  }

  /** A choice between one schema and null is that schema. A choice leaves out the parent that is `written` already. */
  #merge(schemas: readonly unknown[], written: ReadonlySet<unknown>) {
    const given = [...schemas];
    for (let isNullable = false; ; ) {
      const facets = facetsOf(given, this.#references, ["allOf"]).filter((facet) => !written.has(facet));
      const groups = facets.map((facet) => {
        const all = [...listOf(facet.anyOf), ...listOf(facet.oneOf)];
        return { facet, all, real: all.filter((one) => objectOf(one).type !== "null") };
      });
      isNullable ||= groups.some(({ facet, all, real }) => facet.nullable === true || real.length < all.length);
      const sole = groups.find(({ real }) => real.length === 1 && !given.includes(real[0]));
      if (sole) given.push(sole.real[0]);
      else {
        const group = groups.find(({ real }) => real.length > 1);
        const choices = group?.real.map((one) => withDiscriminatorValue(one, group.facet, this.#references)) ?? [];
        return { facets, choices, isNullable };
      }
    }
  }

  #fields(facets: readonly JsonObject[], depth: number, inside: ReadonlySet<unknown>): JsonSchema {
    const all = facets.map(({ properties }) => objectOf(properties));
    const names = [...new Set(all.flatMap(Object.keys))];
    const properties = names.map((name) => {
      const own = all.flatMap((one) => (Object.hasOwn(one, name) ? [one[name]] : []));
      return [name, this.write(own, depth - 1, inside)];
    });
    const required = [...new Set(facets.flatMap((facet) => listOf(facet.required)))];
    const others = facets.map(({ additionalProperties }) => additionalProperties).find((one) => one !== undefined);
    return {
      ...(names.length > 0 && { properties: Object.fromEntries(properties) }),
      ...(required.length > 0 && { required }),
      ...(others === false && names.length > 0 && { additionalProperties: false }),
      ...(isObject(others) && depth > 0 && { additionalProperties: this.write([others], depth - 1, inside) }),
    };
  }
}

const isFlat = (items: readonly unknown[]): boolean =>
  items.every((item) => /^(string|number|integer|boolean)$/.test(String(objectOf(item).type)));

function notesOf(schemas: readonly unknown[], facets: readonly JsonObject[]): JsonSchema {
  const first = (key: string): unknown => facets.find((facet) => facet[key] !== undefined)?.[key];
  // The title of a shared schema, such as "Simple User", is not that of the field that refers to it.
  const title = schemas.map((schema) => objectOf(schema).title).find((one) => typeof one === "string");
  const description = shorten(proseOf(first("description")), MAX_DESCRIPTION);
  return {
    ...(title !== undefined && { title }),
    ...(description && { description }),
    ...(first("default") !== undefined && { default: first("default") }),
    ...Object.fromEntries(FLAGS.filter((flag) => first(flag) === true).map((flag) => [flag, true])),
  };
}
