import { isObject, type JsonObject, listOf, objectOf, pointerOf } from "../../base/index.js";
import { textOf } from "../values.js";

/** Where the resolver leaves what it found for a schema with a discriminator. */
export const SUBTYPES = "x-gptserve-subtypes";

export interface Subtype {
  readonly $ref: string;
  /** The values of the discriminator's property that choose it. */
  readonly values: readonly string[];
  /** The values come from `mapping`. Otherwise there is only the schema's name, which APIs often do not keep to. */
  readonly isMapped: boolean;
  /** It is the `defaultMapping`. */
  readonly isDefault: boolean;
}

/** The name of the property that tells a schema's subtypes apart, or "". In 2.0 the discriminator is that name. */
export const discriminatorOf = ({ discriminator }: JsonObject): string =>
  textOf(isObject(discriminator) ? discriminator.propertyName : discriminator);

export const subtypesOf = (schema: JsonObject): readonly Subtype[] =>
  schema.discriminator && discriminatorOf(schema) ? (listOf(schema[SUBTYPES]) as Subtype[]) : [];

export const choicesIn = (schema: JsonObject): unknown[] => [...listOf(schema.anyOf), ...listOf(schema.oneOf)];

/** A document's named schemas, and which extend which. */
export class NamedSchemas {
  readonly #prefix: string;
  readonly #schemas: JsonObject;
  readonly #children = new Map<unknown, string[]>();

  constructor(root: JsonObject) {
    this.#prefix = root.definitions ? "#/definitions" : "#/components/schemas";
    this.#schemas = objectOf(root.definitions ?? objectOf(root.components).schemas);
    const byRef = new Map(Object.entries(this.#schemas).map(([name, schema]) => [this.#refTo(name), schema]));
    for (const [name, schema] of Object.entries(this.#schemas)) {
      for (const member of listOf(objectOf(schema).allOf)) {
        const parent = byRef.get(textOf(objectOf(member).$ref));
        if (!parent) continue;
        if (!this.#children.has(parent)) this.#children.set(parent, []);
        this.#children.get(parent)?.push(name);
      }
    }
  }

  /** Those that `mapping` and `defaultMapping` name, and the schema's choices, or else the schemas that extend it. */
  subtypesOf(schema: JsonObject): Subtype[] {
    const { mapping, defaultMapping } = objectOf(schema.discriminator);
    const found = new Map<string, Subtype>();
    for (const [value, target] of Object.entries(objectOf(mapping))) {
      const $ref = this.#refOf(target);
      found.set($ref, { $ref, values: [...(found.get($ref)?.values ?? []), value], isMapped: true, isDefault: false });
    }
    if (defaultMapping) {
      const $ref = this.#refOf(defaultMapping);
      found.set($ref, { $ref, values: found.get($ref)?.values ?? [], isMapped: true, isDefault: true });
    }
    for (const [$ref, value] of this.#implied(schema)) {
      if (!found.has($ref)) found.set($ref, { $ref, values: [value], isMapped: false, isDefault: false });
    }
    return [...found.values()];
  }

  #implied(schema: JsonObject): [ref: string, value: string][] {
    const choices = choicesIn(schema);
    if (choices.length > 0) {
      const refs = choices.map((choice) => textOf(objectOf(choice).$ref));
      return refs.filter((ref) => ref.includes("#/")).map((ref) => [ref, ref.slice(ref.lastIndexOf("/") + 1)]);
    }
    const names = new Set(this.#children.get(schema));
    for (const name of names) for (const child of this.#children.get(this.#schemas[name]) ?? []) names.add(child);
    return [...names].map((name) => {
      const child = objectOf(this.#schemas[name]);
      return [this.#refTo(name), textOf(child["x-ms-discriminator-value"] ?? child["x-discriminator-value"]) || name];
    });
  }

  /** A mapping's target is a schema's name or a reference. */
  #refOf(target: unknown): string {
    const text = textOf(target);
    return Object.hasOwn(this.#schemas, text) || !isAddress(text) ? this.#refTo(text) : text;
  }

  #refTo(name: string): string {
    return this.#prefix + pointerOf([name]);
  }
}

export const isAddress = (target: string): boolean => /[#/]|\.(json|ya?ml)$/i.test(target);
