import { randomUUID } from "node:crypto";
import { GptserveError, isObject, type JsonObject, listOf, objectOf, stringifyJson } from "../../base/index.js";
import { declaredTypes, isBinary } from "../keywords.js";
import { serializationOf } from "../parameters.js";
import type { References } from "../references.js";
import { facetsOf, propertySchemas } from "../shapes.js";
import { toPairs, toQuery, verbatim } from "../styles.js";
import type { BodyFormat } from "../types.js";
import { isPresent, isToken, own, plainText, textOf } from "../values.js";
import { toXml } from "../xml.js";
import { decodeFile, type Payload } from "./files.js";
import { isFilePart, itemSchemas } from "./formats.js";
import { BYTES_TYPE, essenceOf, isMediaType, JSON_TYPE, kindOf, MULTIPART_TYPE } from "./media-types.js";

function formFields(value: unknown, key: string, encodings: unknown): [string, unknown, JsonObject][] {
  if (!isObject(value)) throw new GptserveError("invalid", `"${key}" must be an object of form fields`);
  return Object.entries(value)
    .filter(([, field]) => isPresent(field))
    .map(([name, field]) => [name, field, objectOf(own(objectOf(encodings), name))]);
}

const hasStyle = (encoding: JsonObject): boolean =>
  ["style", "explode", "allowReserved", "type"].some((key) => key in encoding);

/** The argument `key` as application/x-www-form-urlencoded. */
export function toForm(value: unknown, key: string, encodings: JsonObject): string {
  const pairs = formFields(value, key, encodings).flatMap(([name, field, encoding]) => {
    // Without a style, a field goes by its content type, which for an object is JSON.
    const isJson = !hasStyle(encoding) && (isObject(field) || /json/.test(textOf(encoding.contentType)));
    return toQuery(name, isJson ? stringifyJson(field) : field, serializationOf(encoding, "query"));
  });
  return pairs.join("&");
}

/** A multipart body, or a part that is one itself. */
interface Layout extends Pick<BodyFormat, "mediaType" | "prefixEncoding" | "itemEncoding"> {
  readonly encoding?: unknown;
  readonly facets: readonly JsonObject[];
}

interface Part extends Payload {
  /** A part that goes by its position has none. */
  readonly name?: string;
  readonly encoding?: JsonObject;
}

/** An object's fields as named parts, or a list's items as parts in order. */
export function toMultipart(value: unknown, key: string, layout: Layout, references: References): Payload {
  const boundary = `gptserve-${randomUUID()}`;
  const parts = Array.isArray(value)
    ? positionalParts(value, key, layout, references)
    : namedParts(value, key, layout, references);
  const isForm = essenceOf(layout.mediaType) === MULTIPART_TYPE;
  const chunks = parts.flatMap((part) => [
    `--${boundary}\r\n${headOf(part, isForm, references)}\r\n`,
    part.content,
    "\r\n",
  ]);
  // A parameter such as multipart/related's "type" is part of the format.
  const type = layout.mediaType.split(";").filter((piece) => !/^\s*(boundary|charset)=/i.test(piece));
  return {
    type: `${type.join(";")}; boundary=${boundary}`,
    content: Buffer.concat(
      [...chunks, `--${boundary}--\r\n`].map((one) => (typeof one === "string" ? Buffer.from(one) : one)),
    ),
  };
}

function namedParts(value: unknown, key: string, layout: Layout, references: References): Part[] {
  return formFields(value, key, layout.encoding).flatMap(([name, field, encoding]): Part[] => {
    const outer = facetsOf(propertySchemas(layout.facets, name), references);
    const items = outer.map((facet) => facet.items);
    const facets = [...outer, ...facetsOf(items, references)];
    const type = contentTypeOf(encoding);
    const isFile = facets.some(isBinary);
    if (hasStyle(encoding) && !isFile) {
      return toPairs(name, field, serializationOf(encoding, "query"), verbatim).map(([name, content]) => ({
        name,
        content,
      }));
    }
    if (type?.includes("json") && !isFile) return [{ name, encoding, type, content: stringifyJson(field) }];
    const isOnePart = type !== undefined && kindOf(type) === "multipart";
    return (isOnePart ? [field] : [field].flat()).filter(isPresent).map((item) => ({
      name,
      encoding,
      ...toPart(item, name, isOnePart ? outer : facets, encoding, isFile, references),
    }));
  });
}

function positionalParts(items: readonly unknown[], key: string, layout: Layout, references: References): Part[] {
  return items.map((item, index) => {
    const encoding = objectOf(listOf(layout.prefixEncoding)[index] ?? layout.itemEncoding);
    const facets = facetsOf(itemSchemas(layout.facets, index), references);
    const type = contentTypeOf(encoding);
    const isFile = isFilePart(facets, textOf(encoding.contentType));
    if (type?.includes("json") && !isFile) return { encoding, type, content: stringifyJson(item) };
    return { encoding, ...toPart(item, `${key}.${index}`, facets, encoding, isFile, references) };
  });
}

function contentTypeOf({ contentType }: JsonObject): string | undefined {
  return textOf(contentType)
    .split(/\s*,\s*/)
    .find((one) => isMediaType(one) && !one.includes("*"));
}

function toPart(
  value: unknown,
  name: string,
  facets: readonly JsonObject[],
  encoding: JsonObject,
  isFile: boolean,
  references: References,
): Payload {
  const type = contentTypeOf(encoding);
  if (typeof value === "object") {
    const kind = type && kindOf(type);
    if (type && kind === "multipart")
      return toMultipart(value, name, { ...encoding, mediaType: type, facets }, references);
    if (kind === "form") return { type, content: toForm(value, name, objectOf(encoding.encoding)) };
    if (kind === "xml") return { type, content: toXml(value, { allOf: facets }, references, { rootName: name }) };
    return { type: type ?? JSON_TYPE, content: stringifyJson(value) };
  }
  // Where a field takes either a file or text, only a data URL is a file.
  const takesText = facets.some((facet) => !isBinary(facet) && declaredTypes(facet).includes("string"));
  if (!isFile || (takesText && !String(value).startsWith("data:"))) return { type, content: plainText(value) };
  const file = decodeFile(value, name);
  const declaredType = type ?? (textOf(facets.find(isBinary)?.contentMediaType) || BYTES_TYPE);
  return { content: file.content, filename: file.filename ?? name, type: file.type ?? declaredType };
}

function headOf({ name, filename, type, encoding }: Part, isForm: boolean, references: References): string {
  const fixed = fixedHeaders(encoding ?? {}, references).filter(([header]) => !/^content-type$/i.test(header));
  const isDisposition = ([header]: [string, string]): boolean => /^content-disposition$/i.test(header);
  const file = filename === undefined ? "" : `; filename=${quoted(filename)}`;
  let disposition = name === undefined ? fixed.find(isDisposition)?.[1] : `form-data; name=${quoted(name)}`;
  if (disposition && (name !== undefined || (isForm && !/filename/i.test(disposition)))) disposition += file;
  const headers = [
    ["Content-Disposition", disposition],
    ["Content-Type", type],
    ...fixed.filter((one) => !isDisposition(one)),
  ];
  return headers.map(([header, text]) => (text ? `${header}: ${text}\r\n` : "")).join("");
}

/** The headers of a part whose one value the document gives. */
export function fixedHeaders({ headers }: JsonObject, references: References): [name: string, value: string][] {
  return Object.entries(objectOf(headers)).flatMap(([name, header]): [string, string][] => {
    const values = facetsOf([objectOf(header).schema], references, ["allOf"]).map(
      (facet) => facet.const ?? (listOf(facet.enum).length === 1 ? listOf(facet.enum)[0] : facet.default),
    );
    const value = textOf(values.find(isPresent));
    return isToken(name) && /^[ -~]+$/.test(value) ? [[name, value]] : [];
  });
}

function quoted(name: string): string {
  return `"${name.replace(/["\\\p{Cc}]/gu, encodeURIComponent)}"`;
}
