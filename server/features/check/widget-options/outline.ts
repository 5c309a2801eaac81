import { isObject, type JsonObject, type JsonSchema, listOf, nearest, objectOf } from "../../../base/index.js";
import { facetsOf, referencesIn } from "../../../openapi/index.js";

type Definitions = ReadonlyMap<string, unknown>;

/** Where widgets look for rows first, and how deep after that. */
const LIST_KEYS = ["items", "results", "data", "rows", "records"];
const LIST_DEPTH = 3;
/** Keywords that may bring fields which `properties` does not list. */
const OPENERS = ["additionalProperties", "patternProperties", "unevaluatedProperties", "discriminator", "if"];

/** What some schemas say of a value's fields. Where they leave room for others, every name passes. */
export class Outline {
  readonly #facets: readonly JsonObject[];
  readonly #definitions: Definitions;

  constructor(schemas: readonly unknown[], definitions: Definitions) {
    this.#facets = facetsOf(schemas, definitions);
    this.#definitions = definitions;
  }

  static of(root: JsonSchema): Outline {
    return new Outline([root], referencesIn(root));
  }

  get names(): string[] {
    return [...new Set(this.#facets.flatMap(({ properties }) => Object.keys(objectOf(properties))))];
  }

  /** The values that it may be, if each of its choices lists them. */
  get choices(): unknown[] | undefined {
    const typed = this.#facets.filter((facet) => facet.enum ?? (facet.type !== "null" && facet.type));
    return typed.length > 0 && typed.every((facet) => facet.enum)
      ? typed.flatMap((one) => listOf(one.enum))
      : undefined;
  }

  /** The value at a dotted path, read as widgets read it. */
  at(path: string): Outline {
    const [step, rest] = this.#split(path);
    const next = this.#step(step) ?? UNKNOWN;
    return rest === undefined ? next : next.at(rest);
  }

  /** If the value cannot have this path, the nearest one that it has. */
  insteadOf(path: string): string | undefined {
    const [step, rest] = this.#split(path);
    const next = this.#step(step);
    if (next) {
      const meant = rest === undefined ? undefined : next.insteadOf(rest);
      return meant && `${step}.${meant}`;
    }
    if (this.#isOpen()) return undefined;
    if (this.names.length === 0) return this.#isList() && step !== "length" ? `0.${path}` : undefined;
    // A name is often right but for its place, as that of a body's field.
    const holder = this.names.find((name) => this.at(name).names.includes(step));
    return holder && !nearest(step, this.names, 1) ? `${holder}.${path}` : nearest(step, this.names);
  }

  /** As a result's structured content, which has a list under `items`. */
  structured(): Outline {
    if (!this.#isList()) return this;
    const wrapper = { properties: { items: { anyOf: this.#facets } } };
    return new Outline([wrapper, ...this.#facets.filter(({ properties }) => properties)], this.#definitions);
  }

  /** All that a widget may take for the rows of this reply, given its option `items`. */
  rows(items: unknown): Outline[] {
    if (typeof items === "string") return [this.at(items)].map((part) => (part.#isList() ? part.#items() : part));
    const usual = LIST_KEYS.map((key) => this.at(key)).filter((part) => part.#isList());
    const lists = usual.length > 0 ? usual : [...this.#lists(LIST_DEPTH), this];
    return lists.map((part) => (part.#isList() ? part.#items() : part)).filter((part) => !part.#isScalar());
  }

  #lists(depth: number): Outline[] {
    if (this.#isList()) return [this];
    return depth === 0 ? [] : this.names.flatMap((name) => this.at(name).#lists(depth - 1));
  }

  /** A name may hold dots itself. */
  #split(path: string): [step: string, rest?: string] {
    const dot = path.indexOf(".");
    return dot < 0 || this.names.includes(path) ? [path] : [path.slice(0, dot), path.slice(dot + 1)];
  }

  #step(name: string): Outline | undefined {
    if (this.#isList() && /^\d+$/.test(name)) return this.#items();
    const schemas = this.#facets.flatMap(({ properties }) =>
      isObject(properties) && Object.hasOwn(properties, name) ? [properties[name]] : [],
    );
    return schemas.length > 0 ? new Outline(schemas, this.#definitions) : undefined;
  }

  #items(): Outline {
    const schemas = this.#facets.flatMap(({ items, prefixItems }) => [items, prefixItems].flat());
    return new Outline(schemas, this.#definitions);
  }

  #isList(): boolean {
    return this.#facets.some(({ type, items }) => items !== undefined || [type].flat().includes("array"));
  }

  #isScalar(): boolean {
    const types = this.#facets.flatMap(({ type }) => type ?? []);
    return this.names.length === 0 && types.length > 0 && !types.includes("object");
  }

  #isOpen(): boolean {
    return this.#facets.some((facet) => {
      if (OPENERS.some((key) => facet[key])) return true;
      if (typeof facet.$ref === "string") return !this.#definitions.has(facet.$ref);
      const saysNothing = ["properties", "allOf", "anyOf", "oneOf"].every((key) => !facet[key]);
      return saysNothing && [facet.type].flat().includes("object");
    });
  }
}

/** A value of which nothing is known. */
export const UNKNOWN: Outline = Outline.of({ type: "object" });
