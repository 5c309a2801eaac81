import { FILE_SCHEMA, isObject, type JsonObject, type JsonSchema, shorten } from "../base/index.js";
import { isBinary } from "./keywords.js";
import { facetsOf, propertySchemas } from "./shapes.js";
import type { FileField, Inputs } from "./types.js";
import { claim, listOf, objectOf, own } from "./values.js";

/** More would crowd out the rest of a definition. */
const MAX_FILE_ARGUMENTS = 8;

/** The places in a request body that take a file. */
export function fileFieldsOf({ parameters, body, references }: Inputs): FileField[] {
  if (body?.kind !== "bytes" && body?.kind !== "multipart") return [];
  const taken = new Set([body.key, "__proto__", ...parameters.map(({ key }) => key)]);
  if (body.kind === "bytes") return [{ key: claim("file", taken), many: false, required: body.required }];
  const facets = facetsOf([body.schema], references);
  const required = facetsOf([body.schema], references, ["allOf"]).flatMap((facet) => listOf(facet.required));
  const names = new Set(facets.flatMap((facet) => Object.keys(objectOf(facet.properties))));
  const fields = [...names].flatMap((name) => {
    const shapes = facetsOf(propertySchemas(facets, name), references);
    const items = shapes.map((shape) => shape.items);
    const many = facetsOf(items, references).some(isBinary);
    if (!(many || shapes.some(isBinary)) || shapes.some((shape) => shape.readOnly === true)) return [];
    return [{ name, many, required: required.includes(name) }];
  });
  return fields.map((field, index) => {
    const plain = field.name.match(/[\w.-]+/g)?.join("_") ?? "file";
    return { ...field, key: index < MAX_FILE_ARGUMENTS ? claim(plain.slice(0, 56), taken) : undefined };
  });
}

/**
 * ChatGPT fills only top-level arguments with files, so each file field gets one. A file may then come either way, and
 * hosts refuse a choice at the root, so it is required in neither place and is checked when the call is made.
 */
export function withFileArguments(
  schema: JsonSchema,
  { body, references }: Inputs,
  files: readonly FileField[],
): JsonSchema {
  const lifted = files.filter(({ key }) => key);
  if (!body || lifted.length === 0) return schema;
  const isOther = (name: unknown): boolean => !lifted.some((file) => file.name === name);
  const result = structuredClone(schema);
  const properties = objectOf(result.properties);
  const shapes = new Set([properties[body.key]]);
  for (const shape of shapes) {
    if (!isObject(shape)) continue;
    keepRequired(shape, isOther);
    const target = own(objectOf(result.$defs), String(shape.$ref).replace("#/$defs/", ""));
    for (const next of [target, ...listOf(shape.allOf), ...listOf(shape.anyOf)]) shapes.add(next);
  }
  const needsMore = facetsOf([body.schema], references, ["allOf"]).some(({ required }) =>
    listOf(required).some(isOther),
  );
  if (!needsMore) keepRequired(result, (key) => key !== body.key);
  for (const { key = "", name, many, required } of lifted) {
    const place = shorten(name === undefined ? body.key : `${body.key}.${name}`, 80);
    const description = `${many ? "Files" : "A file"} from the chat, in place of ${place}.${required ? " Give one of the two." : ""}`;
    properties[key] = { ...(many ? { type: "array", items: FILE_SCHEMA } : FILE_SCHEMA), description };
  }
  return result;
}

function keepRequired(schema: JsonObject, keep: (name: unknown) => boolean): void {
  const required = listOf(schema.required).filter(keep);
  if (required.length > 0) schema.required = required;
  else delete schema.required;
}

/** The most that `withFileArguments` adds to a schema. */
export function fileArgumentBytes(files: readonly FileField[]): number {
  return files.reduce((sum, { key, name = "" }) => sum + (key ? 360 + key.length + Buffer.byteLength(name) : 0), 0);
}
