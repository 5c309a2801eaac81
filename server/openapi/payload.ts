import { randomUUID } from "node:crypto";
import { GptserveError, isObject, type JsonObject, stringifyJson } from "../base/index.js";
import { declaredTypes, isBinary } from "./keywords.js";
import { serializationOf } from "./parameters.js";
import type { References } from "./references.js";
import { facetsOf, propertySchemas } from "./shapes.js";
import { toPairs, toQuery, verbatim } from "./styles.js";
import type { Body } from "./types.js";
import { isPresent, objectOf, own, plainText, textOf } from "./values.js";
import { toXml } from "./xml.js";

interface Payload {
  readonly type?: string;
  readonly content: string | Buffer;
  readonly filename?: string;
}

/** The bytes of a request body and their media type. */
export function toPayload(value: unknown, body: Body, references: References): Payload {
  const type = body.mediaType;
  switch (body.kind) {
    case "json":
      return { type, content: stringifyJson(value) };
    case "text":
      return { type, content: plainText(value) };
    case "xml":
      return { type, content: toXml(value, body.schema, references) };
    case "bytes":
      return { type, content: decodeFile(value, body.key).content };
    case "form":
      return { type, content: typeof value === "string" ? value : toForm(value, body) };
    case "multipart":
      return toMultipart(value, body, references);
  }
}

function formFields(value: unknown, body: Body): [name: string, value: unknown, encoding: JsonObject][] {
  if (!isObject(value)) throw new GptserveError("invalid", `"${body.key}" must be an object of form fields`);
  return Object.entries(value)
    .filter(([, field]) => isPresent(field))
    .map(([name, field]) => [name, field, objectOf(own(body.encoding, name))]);
}

const hasStyle = (encoding: JsonObject): boolean =>
  ["style", "explode", "allowReserved", "type"].some((key) => key in encoding);

function toForm(value: unknown, body: Body): string {
  const pairs = formFields(value, body).flatMap(([name, field, encoding]) => {
    // Without a style, a field goes by its content type, which for an object is JSON.
    const isJson = !hasStyle(encoding) && (isObject(field) || /json/.test(textOf(encoding.contentType)));
    return toQuery(name, isJson ? stringifyJson(field) : field, serializationOf(encoding, "query"));
  });
  return pairs.join("&");
}

function toMultipart(value: unknown, body: Body, references: References): Payload {
  const boundary = `gptserve-${randomUUID()}`;
  const facets = facetsOf([body.schema], references);
  const chunks: (string | Buffer)[] = [];
  const add = (name: string, { type, content, filename }: Payload): void => {
    const file = filename === undefined ? "" : `; filename=${quoted(filename)}`;
    const head = `Content-Disposition: form-data; name=${quoted(name)}${file}\r\n${type ? `Content-Type: ${type}\r\n` : ""}`;
    chunks.push(`--${boundary}\r\n${head}\r\n`, content, "\r\n");
  };
  for (const [name, field, encoding] of formFields(value, body)) {
    const outer = facetsOf(propertySchemas(facets, name), references);
    const shapes = [
      ...outer,
      ...facetsOf(
        outer.map(({ items }) => items),
        references,
      ),
    ];
    const type = textOf(encoding.contentType)
      .split(/\s*,\s*/)
      .find((one) => one && !one.includes("*"));
    if (hasStyle(encoding) && !shapes.some(isBinary)) {
      for (const [key, content] of toPairs(name, field, serializationOf(encoding, "query"), verbatim))
        add(key, { content });
    } else if (type?.includes("json") && !shapes.some(isBinary)) add(name, { type, content: stringifyJson(field) });
    else for (const item of [field].flat().filter(isPresent)) add(name, toPart(name, item, shapes, type));
  }
  chunks.push(`--${boundary}--\r\n`);
  return {
    type: `${body.mediaType.split(";")[0]}; boundary=${boundary}`,
    content: Buffer.concat(chunks.map((chunk) => (typeof chunk === "string" ? Buffer.from(chunk) : chunk))),
  };
}

function toPart(name: string, value: unknown, shapes: readonly JsonObject[], type: string | undefined): Payload {
  if (typeof value === "object") return { type: type ?? "application/json", content: stringifyJson(value) };
  const binary = shapes.find(isBinary);
  // Where a field takes either a file or text, only a data URL is a file.
  const takesText = shapes.some((shape) => !isBinary(shape) && declaredTypes(shape).includes("string"));
  if (!binary || (takesText && !String(value).startsWith("data:"))) return { type, content: plainText(value) };
  const file = decodeFile(value, name);
  const declaredType = type ?? (textOf(binary.contentMediaType) || "application/octet-stream");
  return { content: file.content, filename: file.filename ?? name, type: file.type ?? declaredType };
}

function quoted(name: string): string {
  return `"${name.replace(/["\\\p{Cc}]/gu, encodeURIComponent)}"`;
}

/** Node's decoder skips what it does not understand, which would send a damaged file without a word. */
function decodeFile(value: unknown, name: string): Payload {
  const text = plainText(value);
  const [head = "", type, parameters = ""] = /^data:([\w.+-]+\/[\w.+-]+)?(;[^,]*)?;base64,/.exec(text) ?? [];
  const data = text
    .slice(head.length)
    .replace(/[\r\n]/g, "")
    .replace(/={1,2}$/, "");
  if (/[^\w+/-]/.test(data) || data.length % 4 === 1) {
    throw new GptserveError("invalid", `"${name}" is not base64`, {
      fix: "Send the file as base64, as a base64 data URL, or as workspace:PATH.",
    });
  }
  const filename = new URLSearchParams(parameters.replace(/[&+]/g, encodeURIComponent).replaceAll(";", "&")).get(
    "name",
  );
  return { type, filename: filename ?? undefined, content: Buffer.from(data, "base64") };
}
