import type { JsonObject } from "../base/index.js";
import { declaredTypes, isBinary } from "./keywords.js";
import { BODY_KEY } from "./parameters.js";
import type { Resolver } from "./references.js";
import type { Body, BodyKind } from "./types.js";
import { listOf, objectOf, textOf } from "./values.js";

const JSON_TYPE = "application/json";
const FORM_TYPE = "application/x-www-form-urlencoded";
const MULTIPART_TYPE = "multipart/form-data";

/** In order of preference. */
const KINDS: readonly (readonly [RegExp, BodyKind])[] = [
  [/^application\/json\s*(;|$)/i, "json"],
  [/[/+]json\s*(;|$)|^(\*|application)\/\*/i, "json"],
  [/^application\/x-www-form-urlencoded/i, "form"],
  [/^multipart\//i, "multipart"],
  [/^(?!image).*[/+]xml\s*(;|$)/i, "xml"],
  [/^text\/|[/+-](yaml|ndjson|jsonl|graphql|sdp|sql|javascript|jwt)\s*(;|$)/i, "text"],
  [/^/, "bytes"],
];

const rankOf = (mediaType: string): number => KINDS.findIndex(([pattern]) => pattern.test(mediaType));

export const kindOf = (mediaType: string): BodyKind => KINDS[rankOf(mediaType)]?.[1] ?? "bytes";

/** Reads a Request Body Object, choosing the media type that is easiest for a model to fill. */
export async function readBody(requestBody: unknown, resolver: Resolver): Promise<Body | undefined> {
  const { content, required, description } = await resolver.follow(requestBody);
  const [declaredType, media] = Object.entries(objectOf(content)).sort(([a], [b]) => rankOf(a) - rankOf(b))[0] ?? [];
  if (declaredType === undefined) return undefined;
  const { schema, encoding } = objectOf(media);
  const resolved = await resolver.follow(schema);
  const declaredKind = kindOf(declaredType);
  const kind = isBinary(resolved) && declaredKind !== "text" && declaredKind !== "xml" ? "bytes" : declaredKind;
  return {
    key: BODY_KEY,
    required: required === true,
    description: textOf(description),
    schema: argumentSchema(kind, schema, resolved),
    kind: kind === "bytes" && isEncodedText(resolved) ? "text" : kind,
    mediaType: declaredType.includes("*") ? (CONCRETE_TYPES[kind] ?? "application/octet-stream") : declaredType,
    encoding: objectOf(encoding),
  };
}

const CONCRETE_TYPES: Partial<Record<BodyKind, string>> = {
  json: JSON_TYPE,
  multipart: MULTIPART_TYPE,
  text: "text/plain",
  xml: "application/xml",
};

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

/** The Request Body Object that 2.0's `body` or `formData` parameters amount to. */
export function swaggerBody(parameters: readonly JsonObject[], consumes: unknown): JsonObject | undefined {
  const mediaTypes = listOf(consumes).map(textOf);
  const body = parameters.findLast((parameter) => parameter.in === "body");
  if (body) {
    const types = mediaTypes.length > 0 ? mediaTypes : [JSON_TYPE];
    return { ...body, content: Object.fromEntries(types.map((type) => [type, { schema: body.schema }])) };
  }
  const fields = parameters.filter((parameter) => parameter.in === "formData");
  if (fields.length === 0) return undefined;
  const kinds = mediaTypes.map(kindOf);
  const isMultipart = fields.some(isBinary) || (kinds.includes("multipart") && !kinds.includes("form"));
  const properties = Object.fromEntries(fields.map((field) => [textOf(field.name), field]));
  const required = fields.filter((field) => field.required === true).map((field) => field.name);
  const media = { schema: { type: "object", properties, required }, encoding: properties };
  return { required: required.length > 0, content: { [isMultipart ? MULTIPART_TYPE : FORM_TYPE]: media } };
}
