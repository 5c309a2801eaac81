// Reads a JSON Schema as the control that it needs. Parts are read when asked for, so a schema may hold itself.
import { type Fields, fieldsOf, getAt, isFields, isSame, listOf } from "./values.js";

export type Schema = Readonly<Fields>;

export type Kind =
  | "text"
  | "number"
  | "boolean"
  | "choice"
  | "date"
  | "date-time"
  /** A file's content, in a string. */
  | "file"
  /** A file that the host keeps, as `{download_url, file_id}`. */
  | "upload"
  | "object"
  | "map"
  | "list"
  | "union"
  | "json";

export interface Choice {
  readonly value: unknown;
  readonly title?: string;
}

export interface Shape {
  readonly kind: Kind;
  /** The keywords, with `$ref` and `allOf` folded in. */
  readonly schema: Schema;
  /** Without "null". */
  readonly types: readonly string[];
  readonly nullable: boolean;
  readonly choices: readonly Choice[];
  /** Of a union. */
  readonly options: readonly Shape[];
  /** What the schema that it refers to is called. */
  readonly typeName?: string;
  /** The shape of a schema inside this one. */
  part(schema: unknown): Shape;
}

/** Bounds the schemas that are read for one value, where references go round or fan out. */
const MAX_SCHEMAS = 400;

export const textOf = (value: unknown): string | undefined => (typeof value === "string" && value ? value : undefined);

export function shapeOf(root: unknown): Shape {
  const known = new Map<unknown, Shape>();
  function part(schema: unknown): Shape {
    const shape = known.get(schema) ?? read(schema, { root, part, left: MAX_SCHEMAS }, new Set());
    known.set(schema, shape);
    return shape;
  }
  return part(root);
}

interface Reader {
  readonly root: unknown;
  readonly part: Shape["part"];
  left: number;
}

function stepsOf(ref: string): string[] {
  const steps = ref.split("/").slice(1);
  const decoded = steps.map((step) =>
    step.replace(/(%[\da-f]{2})+/gi, (run) => new URLSearchParams(`=${run}`).get("") ?? run),
  );
  return decoded.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** The server marks with an anchor the part that a recursive schema repeats. */
function anchoredIn(root: unknown, anchor: string): unknown {
  const found = new Set([root]);
  for (const one of found) {
    if (typeof one !== "object" || one === null) continue;
    if (getAt(one, ["$dynamicAnchor"]) === anchor) return one;
    for (const part of Object.values(one)) found.add(part);
  }
  return undefined;
}

/** `first` wins, but their fields add up. */
function joined(first: Schema, second: Schema): Schema {
  const both = { ...second, ...first };
  if (first.properties && second.properties) {
    const names = Object.keys({ ...fieldsOf(second.properties), ...fieldsOf(first.properties) });
    const merged = names.map((name) => {
      const [ours, theirs] = [first, second].map(({ properties }) => getAt(properties, [name]));
      return [name, ours && theirs ? { allOf: [theirs, ours] } : (ours ?? theirs)];
    });
    both.properties = Object.fromEntries(merged);
  }
  if (first.required && second.required) both.required = [...listOf(second.required), ...listOf(first.required)];
  return both;
}

function flattened(schema: unknown, reader: Reader, seen: Set<unknown>): Schema {
  if (!isFields(schema) || seen.has(schema) || reader.left-- <= 0) return {};
  seen.add(schema);
  const { $ref, $dynamicRef, allOf, ...own } = schema;
  const members = listOf(allOf).map((member) => flattened(member, reader, seen));
  if (typeof $dynamicRef === "string") {
    const {
      title: _,
      description: __,
      ...target
    } = flattened(anchoredIn(reader.root, $dynamicRef.slice(1)), reader, seen);
    members.push(target);
  }
  if (typeof $ref === "string" && $ref.startsWith("#")) {
    const steps = stepsOf($ref);
    // A shared schema's title names a type, such as "User", and not the field that has it.
    const { title, ...target } = flattened(getAt(reader.root, steps), reader, seen);
    members.unshift({ ...target, typeName: title ?? steps.at(-1), ref: $ref });
  }
  return members.reduceRight(joined, own);
}

const DESCRIBING = ["type", "properties", "items", "enum", "const", "$ref", "allOf", "anyOf", "oneOf"];

function read(given: unknown, reader: Reader, seen: Set<unknown>, shared: Schema = {}): Shape {
  const { oneOf, anyOf, ...schema } = joined(flattened(given, reader, seen), shared);
  // A choice of which fields are required is the API's to check.
  const members = listOf(oneOf ?? anyOf).filter((one) => DESCRIBING.some((key) => key in fieldsOf(one)));
  const own = plainShape(schema, reader.part);
  if (members.length === 0) return own;
  const { title, description, discriminator, typeName: _, ref: __, ...common } = schema;
  const all = members.map((member) => withTag(read(member, reader, new Set(seen), common), discriminator));
  const nullable = own.nullable || all.some((option) => option.nullable);
  const options = all.flatMap((option) => (option.kind === "union" ? option.options : option)).filter(holdsSomething);
  const about = { ...(title !== undefined && { title }), ...(description !== undefined && { description }) };
  const [first] = options;
  if (!first) return { ...own, nullable };
  if (options.length === 1) return { ...first, nullable, schema: { ...first.schema, ...about } };
  const types = [...new Set(options.flatMap((option) => option.types))];
  if (options.every(({ kind }) => kind === "choice")) {
    const choices = options.flatMap(({ choices, schema }) =>
      choices.map((choice) => (choices.length === 1 ? { ...choice, title: textOf(schema.title) } : choice)),
    );
    return { ...own, kind: "choice", types, nullable, choices };
  }
  const file = options.find(({ kind }) => kind === "file");
  if (file && types.length === 1) return { ...file, nullable, schema: { ...file.schema, ...about } };
  if (options.every(({ kind }) => ["text", "number", "choice", "date", "date-time"].includes(kind)))
    return { ...own, kind: types.includes("string") ? "text" : "number", types, nullable };
  return { ...own, kind: "union", types, nullable, options };
}

/** Not a member that only stands for "none": null, or the empty string that Stripe and Django use. */
function holdsSomething({ kind, choices, types, nullable }: Shape): boolean {
  if (kind === "choice") return choices.some(({ value }) => value !== "");
  return !(kind === "json" && nullable && types.length === 0);
}

/** Gives a member of a union the value of its discriminator, where only the mapping or its name says it. */
function withTag(option: Shape, discriminator: unknown): Shape {
  const { propertyName: name, mapping } = fieldsOf(discriminator);
  const { ref } = option.schema;
  if (typeof name !== "string" || typeof ref !== "string" || option.kind !== "object") return option;
  if (propertyOf(option, name)?.choices.length === 1) return option;
  const last = (text: unknown): string | undefined => String(text).split("/").at(-1);
  const tag = Object.entries(fieldsOf(mapping)).find(([, target]) => last(target) === last(ref))?.[0] ?? last(ref);
  return { ...option, schema: joined({ properties: { [name]: { const: tag } }, required: [name] }, option.schema) };
}

function plainShape(schema: Schema, part: Shape["part"]): Shape {
  const listed = "const" in schema ? [schema.const] : listOf(schema.enum);
  const choices = listed.filter((value) => value !== null).map((value) => ({ value }));
  const declared = [schema.type ?? []].flat().map(String);
  const implied =
    schema.properties || isFields(schema.additionalProperties) ? "object" : schema.items ? "array" : undefined;
  const guessed = implied ? [implied] : choices.map(({ value }) => typeof value);
  const types = [...new Set(declared.length > 0 ? declared : guessed)].filter((type) => type !== "null");
  const nullable = declared.includes("null") || schema.nullable === true || listed.includes(null);
  const kind = choices.length > 0 ? "choice" : kindOf(schema, types);
  return { kind, schema, types, nullable, choices, options: [], typeName: textOf(schema.typeName), part };
}

function kindOf(schema: Schema, types: readonly string[]): Kind {
  const { format, items, properties, additionalProperties, required } = schema;
  const isAll = (...names: string[]): boolean => types.length > 0 && types.every((type) => names.includes(type));
  if (
    format === "binary" ||
    isAll("file") ||
    (schema.contentMediaType === "application/octet-stream" && isAll("string"))
  )
    return "file";
  if (isAll("string") && (format === "date" || format === "date-time")) return format;
  if (isAll("integer", "number")) return "number";
  if (isAll("string", "integer", "number")) return "text";
  if (isAll("boolean")) return "boolean";
  if (isAll("array")) return Object.keys(fieldsOf(items)).length > 0 && !schema.prefixItems ? "list" : "json";
  if (!isAll("object")) return "json";
  if (String(required) === "download_url,file_id") return "upload";
  if (Object.keys(fieldsOf(properties)).length > 0) return "object";
  if (Object.keys(fieldsOf(additionalProperties)).length > 0) return "map";
  return additionalProperties === false ? "object" : "json";
}

export interface Property {
  readonly name: string;
  readonly shape: Shape;
  readonly required: boolean;
}

/** The fields of an object that may be written. */
export function propertiesOf(shape: Shape): Property[] {
  const required = listOf(shape.schema.required);
  return Object.entries(fieldsOf(shape.schema.properties))
    .filter(([, schema]) => schema !== false)
    .map(([name, schema]) => ({ name, shape: shape.part(schema), required: required.includes(name) }))
    .filter((property) => property.shape.schema.readOnly !== true);
}

export function propertyOf(shape: Shape, name: string): Shape | undefined {
  const schema = getAt(shape.schema.properties, [name]);
  return schema === undefined ? undefined : shape.part(schema);
}

/** The shape of what a list or a map holds. */
export const itemOf = (shape: Shape): Shape =>
  shape.part(shape.kind === "list" ? shape.schema.items : shape.schema.additionalProperties);

/** The field whose one value tells the options of a union apart. */
export function tagOf({ options }: Shape): string | undefined {
  const tagsUnder = (name: string): unknown[] =>
    options.flatMap((option) => {
      const choices = propertyOf(option, name)?.choices ?? [];
      return choices.length === 1 ? choices.map(({ value }) => value) : [];
    });
  const names = Object.keys(fieldsOf(options[0]?.schema.properties));
  return names.find((name) => new Set(tagsUnder(name)).size === options.length);
}

/** Whether the control for `shape` can show `value`. APIs do not always keep to their documents. */
export function canShow({ kind, options }: Shape, value: unknown): boolean {
  if (kind === "json" || kind === "choice") return true;
  if (kind === "union") return options.some((option) => canShow(option, value));
  if (kind === "list") return Array.isArray(value);
  if (kind === "object" || kind === "map" || kind === "upload") return isFields(value);
  if (kind === "boolean") return typeof value === "boolean";
  return typeof value === "string" || typeof value === "number";
}

/** The options of a union that suit a value best. Several may tie. */
export function optionsFor({ options }: Shape, value: unknown): Shape[] {
  function score(option: Shape): number {
    if (!canShow(option, value)) return -Infinity;
    if (option.kind === "choice") return option.choices.some((choice) => isSame(choice.value, value)) ? 2 : -Infinity;
    if (option.kind === "json") return -1;
    if (!isFields(value)) return option.types.includes(typeof value) ? 1 : 0;
    const points = Object.entries(value).map(([name, field]): number => {
      const choices = propertyOf(option, name)?.choices;
      if (choices?.length !== 1) return choices ? 1 : 0;
      return isSame(choices[0]?.value, field) ? 1000 : -1000;
    });
    return points.reduce((sum, point) => sum + point, 0);
  }
  const scores = options.map(score);
  const best = Math.max(...scores);
  return options.filter((_, index) => best > -Infinity && scores[index] === best);
}

/** A union as the option that a value has taken, and any other shape as it is. */
export const settled = (shape: Shape, value: unknown): Shape =>
  shape.kind === "union" ? (optionsFor(shape, value)[0] ?? shape) : shape;
