import { isObject, type JsonObject, type JsonSchema, shorten } from "../base/index.js";
import { argumentsSchema, type Conversion, convert } from "./convert.js";
import { COMBINERS, declaredTypes, isBinary, isNullable } from "./keywords.js";
import type { References } from "./references.js";
import { carriesFiles } from "./requests/formats.js";
import { facetsOf } from "./shapes.js";
import type { Argument, Inputs } from "./types.js";
import { listOf, objectOf, proseOf, textOf } from "./values.js";

interface Detail {
  /** Levels of properties and items that are spelled out. */
  readonly depth: number;
  /** Characters of a description. */
  readonly text: number;
  /** Values of an enum. */
  readonly choices: number;
}

const LEAST: Detail = { depth: 0, text: 0, choices: 0 };
/** Tried in turn until the schema fits. */
const DETAILS: readonly Detail[] = [
  { depth: 12, text: 2000, choices: 500 },
  { depth: 8, text: 300, choices: 60 },
  { depth: 5, text: 160, choices: 40 },
  { depth: 4, text: 120, choices: 30 },
  { depth: 3, text: 120, choices: 30 },
  { depth: 2, text: 120, choices: 20 },
  { depth: 1, text: 120, choices: 20 },
  { depth: 1, text: 40, choices: 10 },
  { depth: 1, text: 0, choices: 0 },
  { depth: 0, text: 40, choices: 0 },
];

const FILE_HINT =
  "The file as workspace:PATH, as base64, or as a data URL such as data:image/png;name=photo.png;base64,…";
const MAX_INLINED_REFERENCES = 64;
const TOO_LARGE = Symbol("too large");

export const jsonBytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));

/** The most detailed schema of an operation's arguments that fits in `maxBytes`. It holds no references. */
export function publishedSchema({ parameters, body, references }: Inputs, maxBytes: number): JsonSchema {
  const all = [...parameters, ...(body ? [body] : [])];
  const takesFiles = carriesFiles(body);
  const entries = (writer: Writer): [Argument, JsonSchema][] =>
    all.map((argument) => [argument, writer.argument(argument, takesFiles && argument === body)]);
  for (const detail of DETAILS) {
    try {
      const schema = argumentsSchema(entries(new Writer(references, detail, maxBytes)));
      if (jsonBytes(schema) <= maxBytes) return schema;
    } catch (error) {
      if (error !== TOO_LARGE) throw error;
    }
  }
  return asManyAsFit(entries(new Writer(references, LEAST, Infinity)), maxBytes);
}

/** When even the names are too many, optional arguments go unlisted; they are still accepted. */
function asManyAsFit(entries: [Argument, JsonSchema][], maxBytes: number): JsonSchema {
  let room = maxBytes - jsonBytes(argumentsSchema(entries.filter(([{ required }]) => required)));
  const kept = entries.filter(([{ key, required }, schema]) => {
    if (!required) room -= jsonBytes([key, schema]);
    return required || room >= 0;
  });
  return { ...argumentsSchema(kept), additionalProperties: kept.length < entries.length };
}

/** Writes schemas at one level of detail, and gives up once they cannot fit, so references cannot explode. */
class Writer {
  readonly #references: References;
  readonly #detail: Detail;
  readonly #open = new Set<unknown>();
  #room: number;
  #takesFiles = false;

  constructor(references: References, detail: Detail, room: number) {
    this.#references = references;
    this.#detail = detail;
    this.#room = room;
  }

  argument({ schema, description }: Argument, takesFiles: boolean): JsonSchema {
    this.#takesFiles = takesFiles;
    return this.#write(description ? { ...objectOf(schema), description } : schema, this.#detail.depth);
  }

  #write(schema: unknown, depth: number): JsonSchema {
    if (!isObject(schema)) return {};
    const { text, choices } = this.#detail;
    const notes = [shorten(proseOf(schema.description), text)];
    let result: JsonSchema;
    if (this.#takesFiles && isBinary(schema)) {
      result = { type: "string" };
      notes.push(FILE_HINT);
    } else if (depth <= 0 && this.#isDeep(schema)) {
      result = this.#outline(schema);
      notes[0] ||= shorten(proseOf(facetsOf([schema], this.#references, [])[1]?.description), text);
    } else result = convert(schema, this.#conversion(depth));
    if (Array.isArray(result.enum) && result.enum.length > choices) {
      const first = shorten(JSON.stringify(result.enum.slice(0, 5)).slice(1, -1), 120);
      notes.push(`One of ${result.enum.length} values, such as ${first}.`);
      delete result.enum;
    }
    if (schema.deprecated === true) notes.unshift("Deprecated.");
    const description = text > 0 ? notes.filter(Boolean).join(" ") : "";
    // A description beside a reference replaces the target's, which was counted already.
    this.#room -= 8 + listOf(schema.enum && result.enum).length + description.length;
    if (description) {
      this.#room += textOf(result.description).length;
      result.description = description;
    }
    if (text > 0 && schema.default !== undefined && jsonBytes(schema.default) <= text) result.default = schema.default;
    if (this.#room < 0) throw TOO_LARGE;
    return result;
  }

  #conversion(depth: number): Conversion {
    return {
      references: this.#references,
      conditions: false,
      member: (schema) => this.#write(schema, depth),
      part: (schema) => this.#write(schema, depth - 1),
      reference: (ref) => {
        const target = this.#references.get(ref);
        if (this.#open.has(target) || this.#open.size >= MAX_INLINED_REFERENCES) return this.#outline(target);
        this.#open.add(target);
        const result = this.#write(target, depth);
        this.#open.delete(target);
        return result;
      },
    };
  }

  /** A scalar, or a list of plain scalars, is never worth folding. */
  #isDeep(schema: JsonObject, inList = false): boolean {
    const facets = facetsOf([schema], this.#references, []);
    return facets.some(
      (facet) =>
        facet.properties ||
        facet.patternProperties ||
        facet.prefixItems ||
        isObject(facet.additionalProperties) ||
        COMBINERS.some((key) => facet[key]) ||
        (facet.items && (inList || !isObject(facet.items) || this.#isDeep(facet.items, true))),
    );
  }

  /** Only the types that a value can have. */
  #outline(schema: unknown): JsonSchema {
    const facets = facetsOf([schema], this.#references);
    const types = new Set(
      facets.flatMap((facet) => (facet.properties && !facet.type ? "object" : declaredTypes(facet))),
    );
    if (types.size === 0) return {};
    if (facets.some(isNullable)) types.add("null");
    return { type: types.size === 1 ? [...types][0] : [...types], ...(types.has("array") && { items: {} }) };
  }
}
