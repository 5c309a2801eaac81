import { isObject, type JsonObject, listOf, objectOf } from "../../base/index.js";
import type { LeaveOut } from "../document/omissions.js";
import { declaredTypes, isBinary } from "../keywords.js";
import type { References } from "../references.js";
import { facetsOf, propertySchemas } from "../shapes.js";
import type { Body, BodyFormat, BodyKind, Shape } from "../types.js";
import {
  BYTES_TYPE,
  essenceOf,
  isJsonPatch,
  isMergePatch,
  isSequential,
  JSON_TYPE,
  kindOf,
  MULTIPART_TYPE,
} from "./media-types.js";

/** One entry of a request body's `content`. */
export interface Media {
  readonly type: string;
  /** The Media Type Object. */
  readonly definition: JsonObject;
  /** Its schema, with references followed. */
  readonly resolved: JsonObject;
}

const VALUES: readonly Shape[] = ["object", "list", "string", "scalar"];

const JSON_PATCH = {
  type: "array",
  description: "A JSON Patch: steps that are applied in order.",
  items: {
    type: "object",
    required: ["op", "path"],
    properties: {
      op: { type: "string", enum: ["add", "remove", "replace", "move", "copy", "test"] },
      path: { type: "string", description: "A JSON Pointer, such as /tags/0." },
      value: { description: "For add, replace and test." },
      from: { type: "string", description: "A JSON Pointer, for move and copy." },
    },
  },
};

/**
 * The ways to send a body, the usual one first. Each shape of value goes to the first that takes it, so one that only
 * spells the same data in another way, such as XML beside JSON, gets none and is used only if the owner forces it.
 */
export function formatsOf(content: readonly Media[], method: string, references: References): BodyFormat[] {
  // ASP.NET lists JSON Patch for every JSON body, so the type alone does not make a patch.
  const isPatch = method === "PATCH" || content.some(({ type }) => isMergePatch(type));
  const ordered = isPatch ? withJsonPatchLater(content) : content;
  const offers = ordered.flatMap((media, index) => offersOf(media, index === 0, isPatch, references));
  const listsArePatches = offers.some(({ mediaType, shapes }) => isJsonPatch(mediaType) && shapes.includes("list"));
  const taken = new Set<Shape>();
  return offers.map((offer) => {
    const yieldsLists = listsArePatches && offer.shapes === VALUES && !isJsonPatch(offer.mediaType);
    const shapes = offer.shapes.filter((shape) => !taken.has(shape) && !(yieldsLists && shape === "list"));
    // One way to send a file is enough.
    if (offer.kind === "bytes" && taken.has("file")) return { ...offer, shapes: [] };
    for (const shape of shapes) taken.add(shape);
    return { ...offer, shapes };
  });
}

/** An object is no JSON Patch, whatever the schema says, so the other JSON types come first. */
function withJsonPatchLater(content: readonly Media[]): readonly Media[] {
  if (!isJsonPatch(content[0]?.type ?? "")) return content;
  const takesList = ({ resolved }: Media): boolean => declaredTypes(resolved).includes("array");
  const rank = (media: Media): number => {
    if (isJsonPatch(media.type)) return takesList(media) ? 0 : 3;
    return isMergePatch(media.type) ? 1 : kindOf(media.type) === "json" ? 2 : 4;
  };
  return content.toSorted((a, b) => rank(a) - rank(b));
}

/** The formats of one media type, each with all the shapes that it could take. */
function offersOf(media: Media, isUsual: boolean, isPatch: boolean, references: References): BodyFormat[] {
  const { type, definition, resolved } = media;
  const { itemSchema } = definition;
  const plain = plainFormat(media);
  const declared = shapesOf(definition.schema, references);
  const isData = declared !== VALUES && !declared.includes("string") && !declared.includes("scalar");
  const offer = (changes: Partial<BodyFormat>): BodyFormat => ({ ...plain, ...changes });
  const list = declared === VALUES || !declared.includes("list") ? undefined : definition.schema;
  const items =
    itemSchema === undefined ? list : { type: "array", items: itemSchema, ...(list ? { allOf: [list] } : {}) };

  if (isSequential(type) && (isData || declared === VALUES) && !isBinary(resolved)) {
    const schema = items ?? { type: "array", items: definition.schema };
    const written = offer({ shapes: isUsual ? ownShapes(plain, references) : [] });
    return [written, offer({ kind: "sequence", mediaType: type, schema, shapes: ["list"] })];
  }
  if (plain.kind === "multipart" && (items || definition.prefixEncoding || definition.itemEncoding)) {
    const parts = offer({ schema: items ?? definition.schema ?? { type: "array" } });
    return [{ ...parts, shapes: hasFileParts(parts, references) ? ["list", "file"] : ["list"] }];
  }
  if (isPatch && isJsonPatch(type) && plain.kind === "json" && !list) {
    const patch = offer({ schema: JSON_PATCH, shapes: ["list"] });
    // Where it is the only JSON type, the document may mean what it says, so its own schema stays too.
    return isUsual ? [offer({ shapes: declared }), patch] : [patch];
  }
  if (isUsual && plain.kind === "bytes" && isData && essenceOf(type).startsWith("message/")) {
    // Such a schema describes the JSON that the API takes in place of the message itself.
    const json = offer({ kind: "json", mediaType: JSON_TYPE, schema: definition.schema, shapes: declared });
    return [offer({ shapes: ownShapes(plain, references) }), json];
  }
  const isRespelling = !isUsual && isData && (plain.kind === "text" || plain.kind === "bytes");
  return [offer({ shapes: isRespelling ? [] : ownShapes(plain, references) })];
}

function ownShapes(format: BodyFormat, references: References): readonly Shape[] {
  if (format.kind === "bytes") return ["string", "file"];
  if (format.kind === "multipart") return fileNamesOf(format, references).length > 0 ? ["object", "file"] : ["object"];
  const shapes = shapesOf(format.schema, references);
  return format.kind === "form" && shapes === VALUES ? ["object"] : shapes;
}

const SHAPES: Record<string, Shape> = { object: "object", array: "list", string: "string" };

/** The shapes that a schema names, or `VALUES` itself when it names none. */
function shapesOf(schema: unknown, references: References): readonly Shape[] {
  const types = facetsOf([schema], references).flatMap((facet) => {
    const implied = facet.properties ? ["object"] : facet.items || facet.prefixItems ? ["array"] : [];
    return facet.type === undefined ? implied : declaredTypes(facet).filter((type) => type !== "null");
  });
  return types.length > 0 ? [...new Set(types.map((type) => SHAPES[type] ?? "scalar"))] : VALUES;
}

const CONCRETE_TYPES: Partial<Record<BodyKind, string>> = {
  json: JSON_TYPE,
  multipart: MULTIPART_TYPE,
  text: "text/plain",
  xml: "application/xml",
};

function plainFormat({ type, definition, resolved }: Media): BodyFormat {
  const declaredKind = kindOf(type);
  const kind = isBinary(resolved) && declaredKind !== "text" && declaredKind !== "xml" ? "bytes" : declaredKind;
  const { encoding, prefixEncoding, itemEncoding } = definition;
  return {
    kind: kind === "bytes" && isEncodedText(resolved) ? "text" : kind,
    mediaType: type.includes("*") ? (CONCRETE_TYPES[kind] ?? BYTES_TYPE) : type,
    declaredType: type,
    schema: argumentSchema(kind, definition.schema, resolved),
    encoding: objectOf(encoding),
    prefixEncoding,
    itemEncoding,
    shapes: [],
  };
}

/** The API itself wants base64, so there is nothing to decode. */
const isEncodedText = (schema: JsonObject): boolean =>
  schema.format === "byte" || schema.format === "base64" || schema.contentEncoding !== undefined;

function argumentSchema(kind: BodyKind, schema: unknown, resolved: JsonObject): unknown {
  const { description } = resolved;
  if (kind === "bytes") return isEncodedText(resolved) ? schema : { type: "string", format: "binary", description };
  if (kind === "form" || kind === "multipart") return schema ?? { type: "object" };
  if (kind === "json") return schema;
  const types = declaredTypes(resolved);
  const isScalar = types.length > 0 && !types.includes("object") && !types.includes("array");
  return schema && !isBinary(resolved) && (kind === "xml" || isScalar) ? schema : { type: "string", description };
}

/** Reports a body whose fields are described, but which can only be sent as ready-made bytes. */
export function checkWritable([usual, ...others]: readonly BodyFormat[], media: Media, leaveOut: LeaveOut): void {
  const hasOtherWay = others.some(({ shapes }) => shapes.length > 0);
  if (usual?.kind === "bytes" && media.resolved.properties && !hasOtherWay) leaveOut("opaque", `"${media.type}"`);
}

/** The format that carries a file, if the body takes one. */
export const fileFormatOf = (body: Body | undefined): BodyFormat | undefined =>
  body?.formats.find(({ shapes }) => shapes.includes("file"));

/** Whether a binary schema in the body stands for a file. */
export const carriesFiles = (body: Body | undefined): boolean =>
  body?.formats.some(({ kind, shapes }) => shapes.length > 0 && (kind === "multipart" || kind === "bytes")) ?? false;

/** The fields of a form that take a file, and whether each takes several. */
export function fileNamesOf({ schema }: BodyFormat, references: References): { name: string; many: boolean }[] {
  const facets = facetsOf([schema], references);
  const names = new Set(facets.flatMap((facet) => Object.keys(objectOf(facet.properties))));
  return [...names].flatMap((name) => {
    const shapes = facetsOf(propertySchemas(facets, name), references);
    const items = shapes.map((shape) => shape.items);
    const many = facetsOf(items, references).some(isBinary);
    const isFile = (many || shapes.some(isBinary)) && !shapes.some((shape) => shape.readOnly === true);
    return isFile ? [{ name, many }] : [];
  });
}

/** The names that a value must have. */
export function requiredOf(schema: unknown, references: References): string[] {
  const facets = facetsOf([schema], references, ["allOf"]);
  const isReadOnly = (name: string): boolean =>
    facetsOf(propertySchemas(facets, name), references, ["allOf"]).some(({ readOnly }) => readOnly === true);
  return [...new Set(facets.flatMap(({ required }) => listOf(required).map(String)))].filter((one) => !isReadOnly(one));
}

/** What the schemas of a list say about the item at `index`. */
export function itemSchemas(facets: readonly JsonObject[], index: number): unknown[] {
  return facets.map(({ prefixItems, items }) => listOf(prefixItems)[index] ?? items);
}

/** In 3.1 and later, a part of raw bytes has a schema without a type. */
export function isFilePart(facets: readonly JsonObject[], contentType: string): boolean {
  if (facets.some(isBinary)) return true;
  const [first = ""] = contentType.split(",");
  return first !== "" && kindOf(first) === "bytes" && facets.every(({ type }) => type === undefined);
}

function hasFileParts({ schema, prefixEncoding, itemEncoding }: BodyFormat, references: References): boolean {
  const facets = facetsOf([schema], references);
  const listed = Math.max(
    listOf(prefixEncoding).length,
    ...facets.map(({ prefixItems }) => listOf(prefixItems).length),
  );
  return Array.from({ length: listed + 1 }).some((_, index) => {
    const encoding = listOf(prefixEncoding)[index] ?? itemEncoding;
    const type = isObject(encoding) && typeof encoding.contentType === "string" ? encoding.contentType : "";
    return isFilePart(facetsOf(itemSchemas(facets, index), references), type);
  });
}
