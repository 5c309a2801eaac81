import { isObject, type JsonObject, listOf, objectOf } from "../../base/index.js";
import { COMBINERS, declaredTypes } from "../keywords.js";
import { type References, refOf } from "../references.js";
import { facetsOf, propertySchemas } from "../shapes.js";
import { textOf } from "../values.js";
import { plainName } from "./names.js";
import type { FieldPath } from "./types.js";

/** Converters from JSON Schema leave alternatives as a list under `items`. */
const ALTERNATIVES = [...COMBINERS, "items"];
const MAX_WRAPPERS = 8;

const named = new WeakMap<References, Map<string, Shape>>();

/** A schema that only points at another gives that one's shape, so that a shared schema is read once. */
export function shapeOf(schemas: readonly unknown[], references: References): Shape {
  const present = schemas.filter(isObject);
  const ref = present.length === 1 ? soleReference(present[0]) : undefined;
  if (ref === undefined) return new Shape(present, references);
  const shapes = named.get(references) ?? new Map<string, Shape>();
  const shape = shapes.get(ref) ?? new Shape([{ $ref: ref }], references, ref);
  named.set(references, shapes.set(ref, shape));
  return shape;
}

function soleReference(schema: unknown, depth = 0): string | undefined {
  if (!isObject(schema) || schema.properties || depth > MAX_WRAPPERS) return undefined;
  const members = COMBINERS.flatMap((key) => listOf(schema[key])).filter((one) => objectOf(one).type !== "null");
  return refOf(schema) ?? (members.length === 1 ? soleReference(members[0], depth + 1) : undefined);
}

/** What a value may look like, with references followed and alternatives merged. Its parts are read when asked for. */
export class Shape {
  readonly #facets: readonly JsonObject[];
  readonly #references: References;
  readonly #fields = new Map<string, Shape>();
  #keys: ReadonlyMap<string, string> | undefined;
  #item: Shape | undefined;
  /** The reference by which the document names it. */
  readonly ref: string | undefined;

  constructor(schemas: readonly unknown[], references: References, ref?: string) {
    this.#facets = facetsOf(schemas, references, ALTERNATIVES);
    this.#references = references;
    this.ref = ref;
  }

  /** Its fields' keys, by their plain names. */
  get keys(): ReadonlyMap<string, string> {
    this.#keys ??= new Map(
      this.#facets.flatMap(({ properties }) => Object.keys(objectOf(properties))).map((key) => [plainName(key), key]),
    );
    return this.#keys;
  }

  get hasFields(): boolean {
    return this.keys.size > 0;
  }

  get isList(): boolean {
    if (this.#facets.some(({ type, items }) => type === "array" && Array.isArray(items))) return true;
    return !this.hasFields && (this.is("array") || this.#facets.some(({ items }) => isObject(items)));
  }

  /** That of a list's items, or else its own. */
  get item(): Shape {
    const items = (): unknown[] => this.#facets.flatMap((facet) => facet.items);
    this.#item ??= this.isList ? shapeOf(items(), this.#references) : this;
    return this.#item;
  }

  /** The texts that it allows, if it lists them. */
  get values(): string[] {
    return this.#facets.flatMap((facet) => listOf(facet.enum)).filter((value) => typeof value === "string");
  }

  get description(): string {
    return textOf(this.keyword("description"));
  }

  keyword(name: string): unknown {
    return this.#facets.find((facet) => facet[name] !== undefined)?.[name];
  }

  is(...types: string[]): boolean {
    return this.#facets.some((facet) => declaredTypes(facet).some((type) => types.includes(type)));
  }

  requires(key: string): boolean {
    return this.#facets.some(({ required }) => listOf(required).includes(key));
  }

  field(key: string): Shape {
    const shape = this.#fields.get(key) ?? shapeOf(propertySchemas(this.#facets, key), this.#references);
    this.#fields.set(key, shape);
    return shape;
  }

  /** What a field's own schema says of it, which `field` loses where that only points at another. */
  describe(key: string): string {
    const [own] = propertySchemas(this.#facets, key).filter(isObject);
    return textOf(own?.description) || this.field(key).description;
  }

  at(path: FieldPath): Shape {
    return path.reduce<Shape>((shape, key) => shape.item.field(key), this);
  }

  /** The first of these plain names that is a field, and `fits`. */
  find(names: readonly string[], fits: (field: Shape) => boolean = () => true): FieldPath | undefined {
    const key = names.map((name) => this.keys.get(name)).find((one) => one !== undefined && fits(this.field(one)));
    return key === undefined ? undefined : [key];
  }

  /** As `find`, here or else in one of the fields named in `inside`, to two levels. */
  findWithin(
    inside: readonly string[],
    names: readonly string[],
    fits?: (field: Shape) => boolean,
    levels = 2,
  ): FieldPath | undefined {
    const here = this.find(names, fits);
    if (here || levels === 0) return here;
    for (const key of inside.flatMap((name) => this.keys.get(name) ?? [])) {
      const below = this.field(key).findWithin(inside, names, fits, levels - 1);
      if (below) return [key, ...below];
    }
    return undefined;
  }
}

export const isScalar = (shape: Shape): boolean => !shape.hasFields && !shape.isList && !shape.is("object");
