import { type JsonObject, listOf, messageOf, objectOf } from "../base/index.js";
import { checkKeys } from "./document/keys.js";
import type { LeaveOut } from "./document/omissions.js";
import { isBinary } from "./keywords.js";
import { BODY_KEY, checkStyle, type Reading } from "./parameters.js";
import { checkWritable, formatsOf, type Media } from "./requests/formats.js";
import { fixedHeaders } from "./requests/forms.js";
import { FORM_TYPE, isMediaType, JSON_TYPE, kindOf, MULTIPART_TYPE, rankOf } from "./requests/media-types.js";
import { withExample } from "./schemas/examples.js";
import type { Body, BodyFormat } from "./types.js";
import { textOf } from "./values.js";

/** Reads a Request Body Object. Its schema is that of the media type that is easiest for a model to fill. */
export async function readBody(requestBody: unknown, method: string, reading: Reading): Promise<Body | undefined> {
  const { resolver, leaveOut, isVersion32 } = reading;
  const definition = await resolver.follow(requestBody);
  checkKeys(definition, "requestBody", () => leaveOut);
  const content: Media[] = [];
  for (const [type, written] of mediaTypesOf(definition, leaveOut)) {
    try {
      content.push(await readMedia(type, written, reading));
    } catch (error) {
      // The operation can do without any but the first.
      if (content.length === 0) throw error;
      leaveOut("mediaType", `"${type}", as ${messageOf(error)}`);
    }
  }
  const formats: BodyFormat[] = [];
  for (const format of formatsOf(content, method, resolver.references)) {
    const media = content.find(({ type }) => type === format.declaredType)?.definition ?? {};
    formats.push({ ...format, schema: await withExample(format.schema, media, resolver) });
  }
  const [usual, ...others] = formats;
  if (!usual || !content[0]) {
    if (definition.required === true || definition.schema) leaveOut("body", 'a body without "content"');
    return undefined;
  }
  checkWritable([usual, ...others], content[0], leaveOut);
  return {
    key: BODY_KEY,
    required: definition.required === true,
    description: textOf(definition.description),
    schema: usual.schema,
    kind: usual.kind,
    mediaType: usual.mediaType,
    formats: [usual, ...others],
    isVersion32,
  };
}

/** In order of preference. A malformed one is kept if there is no other, as the API may really want it. */
function mediaTypesOf({ content }: JsonObject, leaveOut: LeaveOut): [string, unknown][] {
  const all = Object.entries(objectOf(content))
    .map(([type, media]): [string, unknown] => [type.trim(), media])
    .sort(([a], [b]) => rankOf(a) - rankOf(b));
  for (const [type] of all) if (!isMediaType(type)) leaveOut("mediaType", JSON.stringify(type));
  const usable = all.filter(([type]) => isMediaType(type));
  return usable.length > 0 ? usable : all;
}

async function readMedia(type: string, written: unknown, { resolver, leaveOut }: Reading): Promise<Media> {
  const definition = await resolver.follow(written);
  checkKeys(definition, "mediaType", () => leaveOut);
  const resolved = await resolver.follow(definition.schema);
  const isRead = kindOf(type) !== "bytes" && kindOf(type) !== "text";
  // The schema of a file or a text only describes it, so a fault in it does no harm.
  await (isRead ? resolver.prepare([definition.schema]) : resolver.prepareWhatResolves([definition.schema]));
  await resolver.prepare([definition.itemSchema]);

  /** Follows the references in the headers of a Media Type Object's parts, and of the parts in those. */
  const withHeaders = async (holder: JsonObject, depth: number): Promise<JsonObject> => {
    const { encoding, prefixEncoding, itemEncoding } = holder;
    if (depth > MAX_PART_DEPTH || !(encoding || prefixEncoding || itemEncoding)) return holder;
    const read = async (part: unknown): Promise<JsonObject> => withHeaders(await readPart(objectOf(part)), depth + 1);
    const named = Object.entries(objectOf(encoding)).map(async ([name, part]) => [name, await read(part)]);
    return {
      ...holder,
      encoding: Object.fromEntries(await Promise.all(named)),
      prefixEncoding: prefixEncoding && (await Promise.all(listOf(prefixEncoding).map(read))),
      itemEncoding: itemEncoding && (await read(itemEncoding)),
    };
  };
  const readPart = async (part: JsonObject): Promise<JsonObject> => {
    checkStyle(part, "query", leaveOut);
    if (!part.headers || kindOf(type) !== "multipart") return part;
    const headers: [string, JsonObject][] = [];
    for (const [name, value] of Object.entries(objectOf(part.headers))) {
      const header = await resolver.follow(value).catch((): JsonObject => ({}));
      await resolver.prepareWhatResolves([header.schema]);
      headers.push([name, header]);
      const hasValue = fixedHeaders({ headers: { [name]: header } }, resolver.references).length > 0;
      if (!hasValue && !/^content-type$/i.test(name)) leaveOut("body", `a part's header "${name}" without a default`);
    }
    return { ...part, headers: Object.fromEntries(headers) };
  };
  return { type, definition: await withHeaders(definition, 0), resolved };
}

/** YAML aliases can make parts that hold themselves. */
const MAX_PART_DEPTH = 4;

export const isBodyParameter = (parameter: JsonObject): boolean =>
  parameter.in === "body" || parameter.in === "formData";

/** The Request Body Object that 2.0's `body` or `formData` parameters amount to. */
export function swaggerBody(
  parameters: readonly JsonObject[],
  consumes: unknown,
  leaveOut: LeaveOut,
): JsonObject | undefined {
  const mediaTypes = listOf(consumes).map(textOf);
  const body = parameters.findLast((parameter) => parameter.in === "body");
  if (body) {
    for (const other of parameters) {
      if (other !== body && isBodyParameter(other)) leaveOut("body", `"${textOf(other.name)}", beside another body`);
    }
    const types = mediaTypes.length > 0 ? mediaTypes : [JSON_TYPE];
    const content = Object.fromEntries(types.map((type) => [type, { schema: body.schema }]));
    return { required: body.required, description: body.description, content };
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
