import { GptserveError, isObject, type JsonObject, tryParseJson } from "../../base/index.js";
import { isBinary } from "../keywords.js";
import type { References } from "../references.js";
import { facetsOf, propertySchemas } from "../shapes.js";
import type { Body, BodyFormat, Shape } from "../types.js";
import { isPresent, own } from "../values.js";
import { dataUrlOf, isBase64 } from "./files.js";
import { fileFormatOf, fileNamesOf, requiredOf } from "./formats.js";
import { essenceOf, isMediaType, isSequential, isStrategicPatch, isWithin, kindOf } from "./media-types.js";

interface Choice {
  readonly format: BodyFormat;
  readonly value: unknown;
}

function shapeOf(value: unknown): Shape {
  if (Array.isArray(value)) return "list";
  return isObject(value) ? "object" : typeof value === "string" ? "string" : "scalar";
}

/** The format in which to send one call's body. */
export function chooseFormat(given: unknown, body: Body, references: References, forced?: string): Choice {
  const [usual] = body.formats;
  const value = body.formats.length > 1 ? unquoted(given, body) : given;
  const byShape = body.formats.find(({ shapes }) => shapes.includes(shapeOf(value))) ?? usual;
  const format =
    formatForDirectives(value, body) ??
    formatForFile(value, body, byShape, references) ??
    (value === null ? usual : byShape);
  return forced === undefined ? { format, value } : force(forced, { format, value }, body);
}

/** Models often write JSON as a string. The check of arguments mends that, unless another format takes strings. */
function unquoted(value: unknown, { formats: [usual, ...others] }: Body): unknown {
  if (typeof value !== "string" || usual.shapes.includes("string")) return value;
  if (!others.some(({ shapes }) => shapes.includes("string"))) return value;
  const parsed = /^\s*[[{]/.test(value) ? tryParseJson(value) : undefined;
  return parsed !== undefined && usual.shapes.includes(shapeOf(parsed)) ? parsed : value;
}

const DIRECTIVE = /^\$(?:patch$|retainKeys$|setElementOrder\/|deleteFromPrimitiveList\/)/;

/** A plain merge patch would take the directives of a strategic one for fields. */
function formatForDirectives(value: unknown, { formats }: Body): BodyFormat | undefined {
  const strategic = formats.find(({ mediaType }) => isStrategicPatch(mediaType));
  return strategic && isObject(value) && holdsDirective(value) ? strategic : undefined;
}

function holdsDirective(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return Object.entries(value).some(([key, child]) => DIRECTIVE.test(key) || holdsDirective(child));
}

function formatForFile(value: unknown, body: Body, other: BodyFormat, references: References): BodyFormat | undefined {
  const format = fileFormatOf(body);
  if (format?.kind === "bytes") {
    const file = dataUrlOf(value);
    if (!file || (other.kind === "json" && !file.isNamed)) return undefined;
    return withTypeOf(file.type, body) ?? format;
  }
  if (!format || format === other || !isObject(value)) return undefined;
  const hasAll = ({ schema }: BodyFormat): boolean => requiredOf(schema, references).every((name) => name in value);
  return holdsFile(value, format, other, references) || (!hasAll(other) && hasAll(format)) ? format : undefined;
}

/** Where several types of file are taken, the file's own. */
function withTypeOf(type: string | undefined, { formats }: Body): BodyFormat | undefined {
  if (!type) return undefined;
  const files = formats.filter(({ kind }) => kind === "bytes");
  const exact = files.find(({ declaredType }) => essenceOf(declaredType) === type.toLowerCase());
  const range = files.find(({ declaredType }) => !declaredType.startsWith("*") && isWithin(type, declaredType));
  return exact ?? (range && { ...range, mediaType: type });
}

/** A field may be a file in one format and a URL or base64 text in the other, where a string proves nothing. */
function holdsFile(value: JsonObject, format: BodyFormat, other: BodyFormat, references: References): boolean {
  const facets = facetsOf([other.schema], references);
  return fileNamesOf(format, references).some(({ name }) => {
    const outer = facetsOf(propertySchemas(facets, name), references);
    const inner = outer.map(({ items }) => items);
    const isFileThereToo = [...outer, ...facetsOf(inner, references)].some(isBinary);
    return [own(value, name)].flat().some((item) => {
      if (outer.length === 0) return isPresent(item);
      const file = dataUrlOf(item);
      return isFileThereToo ? Boolean(file) || (typeof item === "string" && isBase64(item)) : file?.isNamed;
    });
  });
}

/** The owner's media type, written as the document says if it has that type, and else as its name suggests. */
function force(mediaType: string, { format, value }: Choice, { formats }: Body): Choice {
  if (!isMediaType(mediaType)) {
    throw new GptserveError("invalid", `the contentType ${JSON.stringify(mediaType)} is not a media type`, {
      fix: "The owner can set one such as application/json.",
    });
  }
  const declared = formats.find((one) => essenceOf(one.mediaType) === essenceOf(mediaType));
  const named = declared?.kind ?? kindOf(mediaType);
  const as = (kind: BodyFormat["kind"]): Choice => ({ format: { ...(declared ?? format), kind, mediaType }, value });
  if (typeof value === "string") {
    if (format.kind === "bytes") return as("bytes");
    const isWritten = format.kind !== "json" && named === "json" && tryParseJson(value) !== undefined;
    return as(isWritten || (named === "bytes" && !dataUrlOf(value)) ? "text" : named);
  }
  if (isSequential(mediaType)) return as("sequence");
  return as(named === "bytes" ? "json" : named);
}
