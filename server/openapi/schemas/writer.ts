import { isObject, type JsonObject, type JsonSchema, listOf, shorten } from "../../base/index.js";
import { type Conversion, convert } from "../convert.js";
import { declaredTypes, isBinary, isNullable } from "../keywords.js";
import type { References } from "../references.js";
import { facetsOf } from "../shapes.js";
import { proseOf, textOf } from "../values.js";
import { alternativesOf, withDiscriminatorValue } from "./choices.js";
import { exampleIn } from "./examples.js";
import type { Excluded } from "./fields.js";
import { MAX_DEPTH, type Place } from "./ranking.js";
import { choicesIn, discriminatorOf, subtypesOf } from "./subtypes.js";

export interface Detail {
  /** Characters of the description of an argument, or of one of its own fields. */
  readonly text: number;
  /** The same for what lies deeper. Without a description, a field has no default and no example either. */
  readonly deepText: number;
  /** Values of an enum. */
  readonly values: number;
}

export interface WriterOptions {
  readonly references: References;
  readonly excluded: Excluded;
  readonly detail: Detail;
  /** In bytes. Writing throws `TOO_LARGE` once it is plainly used up, so references cannot explode. */
  readonly room: number;
  /** Fields of a higher rank are left out. */
  readonly rank?: number;
  /** Whether to list a field, by its steps. Default: all. */
  isShown?(steps: readonly string[]): boolean;
}

/** One value that is being described, perhaps by many schemas. */
interface Value {
  readonly place: Place | undefined;
  /** The steps of its path after the argument. */
  readonly steps: readonly string[];
  /** How many fields, lists and maps lie above it. */
  readonly depth: number;
  /** The referenced schemas that are being written for it. */
  readonly within: Set<unknown>;
  /** How many more schemas may be written for its field. */
  readonly allowance: { left: number };
  isCut: boolean;
}

export const TOO_LARGE = Symbol("too large");
export const CUT = "(cut)";

/** Whether a published schema may have more fields than it lists. */
export const isCut = ({ description }: JsonObject): boolean => textOf(description).includes(CUT);

const FILE_HINT =
  "The file as workspace:PATH, as base64, or as a data URL such as data:image/png;name=photo.png;base64,…";
/** About the least that a schema with a type takes. */
const TYPED_BYTES = 16;
const MAX_INLINED_REFERENCES = 64;
/** For one field of a schema that has to lose fields. */
const MAX_CHOICES = 40;
const MAX_SCHEMAS = 300;

/** Writes schemas without references, at one level of detail. */
export class Writer {
  /** Whether anything at all was left out, if only the end of a description. */
  isShortened = false;
  /** How many parts were marked as cut. */
  cuts = 0;
  readonly #options: WriterOptions;
  readonly #open = new Set<unknown>();
  #room: number;
  #takesFiles = false;
  #hasExample = false;

  constructor(options: WriterOptions) {
    this.#options = options;
    this.#room = options.room;
  }

  argument(schema: unknown, place: Place | undefined, takesFiles: boolean): JsonSchema {
    this.#takesFiles = takesFiles;
    return this.#value(schema, place, [], 0);
  }

  #value(
    schema: unknown,
    place: Place | undefined,
    steps: readonly string[],
    depth: number,
    shared?: Value,
  ): JsonSchema {
    const allowance = shared?.allowance ?? { left: place ? MAX_SCHEMAS : Infinity };
    const value: Value = { place, steps, depth, within: new Set(), allowance, isCut: false };
    const result = this.#write(schema, value);
    if (!value.isCut) return result;
    this.cuts++;
    this.isShortened = true;
    return { ...result, description: `${textOf(result.description)} ${CUT}`.trim() };
  }

  #write(schema: unknown, value: Value): JsonSchema {
    if (!isObject(schema)) return {};
    const { references, detail } = this.#options;
    const text = value.steps.length <= 1 ? detail.text : detail.deepText;
    const notes = [this.#prose(schema, text)];
    const isFile = this.#takesFiles && isBinary(schema);
    const example = text === 0 || isFile || this.#hasExample ? undefined : exampleIn(schema, references);
    // One example is enough, so the parts of a value that has one get none.
    if (example !== undefined) this.#hasExample = true;
    let result: JsonSchema;
    if (isFile) {
      result = { type: "string" };
      notes.push(FILE_HINT);
    } else if (value.depth > 2 * MAX_DEPTH || value.allowance.left-- <= 0 || this.#isClosed(value)) {
      result = this.#outline(schema, value);
      notes[0] ||= this.#prose(facetsOf([schema], references, ["allOf"])[1] ?? {}, text);
    } else result = this.#convert(schema, value);
    if (Array.isArray(result.enum) && result.enum.length > detail.values) {
      const first = shorten(JSON.stringify(result.enum.slice(0, 5)).slice(1, -1), 120);
      notes.push(`One of ${result.enum.length} values, such as ${first}.`);
      delete result.enum;
      value.isCut = true;
    }
    if (schema.deprecated === true) notes.unshift("Deprecated.");
    const description = text > 0 ? notes.filter(Boolean).join(" ") : "";
    // A description beside a reference replaces the target's, which was counted already.
    this.#room -= (schema.type ? TYPED_BYTES : 2) + listOf(schema.enum && result.enum).length + description.length;
    if (description) {
      this.#room += textOf(result.description).length;
      result.description = description;
    }
    if (schema.default !== undefined && JSON.stringify(schema.default).length <= text) result.default = schema.default;
    if (example !== undefined) {
      result.examples = [example];
      this.#hasExample = false;
    }
    if (this.#room < 0) throw TOO_LARGE;
    return result;
  }

  #prose({ description }: JsonObject, length: number): string {
    if (!description) return "";
    const prose = length > 0 ? proseOf(description) : "";
    if (length === 0 || prose.length > length) this.isShortened = true;
    return shorten(prose, length);
  }

  #isListed(place: Place | undefined): boolean {
    return place !== undefined && place.rank <= (this.#options.rank ?? 0);
  }

  /** It has fields, and none of them is listed. */
  #isClosed({ place }: Value): boolean {
    if (!place?.hasFields) return false;
    for (const child of place.children.values()) if (this.#isListed(child)) return false;
    return true;
  }

  #convert(schema: JsonObject, value: Value): JsonSchema {
    const { references, excluded, isShown } = this.#options;
    const { place, steps, depth } = value;
    const conversion: Conversion = {
      references,
      excluded,
      conditions: false,
      member: (member) => this.#write(member, value),
      part: (part) => this.#value(part, place, steps, depth + 1, value),
      property: (property, name) => {
        const below = [...steps, name];
        if (isShown && !isShown(below)) return undefined;
        const child = place?.children.get(name);
        if (place && !this.#isListed(child)) {
          value.isCut = true;
          return undefined;
        }
        this.#room -= name.length + 4;
        return this.#value(property, child, below, depth + 1);
      },
      reference: (ref) => this.#reference(references.get(ref), value),
    };
    const chosen = schema.discriminator || place ? this.#withChoices(schema, value) : schema;
    // Nobody has to write a reply, so the room is better spent on its fields.
    return convert(excluded === "writeOnly" ? { ...chosen, required: undefined } : chosen, conversion);
  }

  #reference(target: unknown, value: Value): JsonSchema {
    // A subtype extends the parent that is being written around it.
    if (value.within.has(target)) return {};
    if (this.#open.has(target) || this.#open.size >= MAX_INLINED_REFERENCES) return this.#outline(target, value);
    this.#open.add(target);
    value.within.add(target);
    const result = this.#write(target, value);
    this.#open.delete(target);
    value.within.delete(target);
    return result;
  }

  /** `schema` with its subtypes as choices. Where there are too many to spell out, it only names them. */
  #withChoices(schema: JsonObject, value: Value): JsonObject {
    const { references } = this.#options;
    const alternatives = alternativesOf(schema, references, (subtype) => value.within.has(subtype));
    const subtypes = subtypesOf(schema);
    const bare = (): JsonObject => ({ ...schema, oneOf: undefined, anyOf: undefined, discriminator: undefined });
    if (value.place && alternatives.length > MAX_CHOICES) {
      value.isCut = true;
      const names = subtypes.flatMap(({ values }) => values).join(", ");
      return names ? { ...bare(), description: `"${discriminatorOf(schema)}" is one of: ${names}` } : bare();
    }
    if (subtypes.length === 0) return schema;
    const anyOf = alternatives.map((choice) => withDiscriminatorValue(choice, schema, references));
    const isOpen = anyOf.length > 0 && choicesIn(schema).length === 0 && !subtypes.some(({ isDefault }) => isDefault);
    if (isOpen) anyOf.push({ description: `Any other "${discriminatorOf(schema)}".` });
    return { ...bare(), anyOf };
  }

  /** Only the types that a value can have. */
  #outline(schema: unknown, value: Value): JsonSchema {
    value.isCut = true;
    const facets = facetsOf([schema], this.#options.references);
    const types = new Set(
      facets.flatMap((facet) => (facet.properties && !facet.type ? "object" : declaredTypes(facet))),
    );
    if (types.size === 0) return {};
    if (facets.some(isNullable)) types.add("null");
    return { type: types.size === 1 ? [...types][0] : [...types], ...(types.has("array") && { items: {} }) };
  }
}
