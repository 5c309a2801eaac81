import { FILE_SCHEMA, isObject, type JsonObject, type JsonSchema, listOf, objectOf, shorten } from "../base/index.js";
import { fileFormatOf, fileNamesOf, requiredOf } from "./requests/formats.js";
import { facetsOf } from "./shapes.js";
import type { FileField, Inputs } from "./types.js";
import { claim, own } from "./values.js";

/** More would crowd out the rest of a definition. */
const MAX_FILE_ARGUMENTS = 8;

/** The places in a request body that take a file. */
export function fileFieldsOf({ parameters, body, references }: Inputs): FileField[] {
  const format = fileFormatOf(body);
  if (!body || !format) return [];
  const [usual] = body.formats;
  const isOnlyWay = body.formats.every((other) => other === format || other.shapes.length === 0);
  const taken = new Set([body.key, "__proto__", ...parameters.map(({ key }) => key)]);
  if (format.kind === "bytes")
    return [{ key: claim("file", taken), many: false, required: body.required && isOnlyWay }];
  if (format.shapes.includes("list")) return [{ key: claim("files", taken), many: true, required: false }];
  // The owner's fields have been taken out of the body's schema, which is the usual format's if there is no other.
  const schema = isOnlyWay ? body.schema : format.schema;
  const required = requiredOf(schema, references);
  const instead = format === usual ? [] : requiredOf(usual.schema, references).filter((one) => !required.includes(one));
  const fields = fileNamesOf({ ...format, schema }, references).map(({ name, many }) => ({
    name,
    many,
    required: required.includes(name) && format === usual,
    ...(required.includes(name) && instead.length > 0 && { instead }),
  }));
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
  const fields = fileFormatOf(body)?.kind === "bytes" ? [] : facetsOf([body.schema], references, ["allOf"]);
  const needsMore = fields.some(({ required }) => listOf(required).some(isOther));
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
