import { isObject } from "../base/index.js";
import type { Serialization } from "./types.js";
import { isPresent, plainText } from "./values.js";

type Encode = (text: string) => string;
type Pair = readonly [name: string, value: string];

export const verbatim: Encode = (text) => text;

function escapeAll(text: string, pattern: RegExp): string {
  return text.replace(pattern, (run) => Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"));
}

/** Leaves only the characters that RFC 3986 calls unreserved. */
export const encodeStrictly: Encode = (text) => escapeAll(text, /[^\w.~-]+/g);

/** For `allowReserved`. `#`, `&` and `+` would end or change the value, and a query cannot hold brackets. */
const encodeLightly: Encode = (text) => escapeAll(text, /[^\w.~:/?@!$'()*,;=%-]+|%(?![\da-f]{2})/gi);

/** For `allowReserved` in a path, where "/" and "?" would end the value's segment. */
export const encodeInSegment: Encode = (text) => escapeAll(text, /[^\w.~:@!$&'()*+,;=%-]+|%(?![\da-f]{2})/gi);

/** For `allowReserved` in a cookie, where ";" would start another. */
export const encodeInCookie: Encode = (text) => escapeAll(text, /[^\w.~:/?#[\]@!$&'()*+,=%-]+|%(?![\da-f]{2})/gi);

/** For the literal part of a path or query in a document. */
export const encodeLiteral: Encode = (text) => escapeAll(text, /[^\w.~:/?@!$&'()*+,;=%-]+|%(?![\da-f]{2})/gi);

const fieldsOf = (value: object): [string, unknown][] => Object.entries(value).filter(([, field]) => isPresent(field));

/** The encoded items of a list, the names and values of an object in turn, or a scalar alone. */
function itemsOf(value: unknown, encode: Encode): string[] {
  const items = isObject(value) ? fieldsOf(value).flat() : Array.isArray(value) ? value.filter(isPresent) : [value];
  return items.map((item) => encode(plainText(item)));
}

function joined(value: unknown, { delimiter }: Serialization, encode: Encode): string {
  return itemsOf(value, encode).join(delimiter === "," ? "," : encode(delimiter));
}

/** The encoded pairs of a value in a query, a cookie, a form or a matrix. */
export function toPairs(name: string, value: unknown, how: Serialization, encode: Encode): Pair[] {
  if (!isPresent(value)) return [];
  const encodeName = encode === verbatim ? verbatim : encodeStrictly;
  const pair = (key: string, item: unknown): Pair => [encodeName(key), encode(plainText(item))];
  if (typeof value !== "object") return [pair(name, value)];
  const fields = fieldsOf(value as object);
  if (how.style === "deepObject")
    return fields.flatMap(([key, field]) => toPairs(`${name}[${key}]`, field, how, encode));
  if (!how.explode) return fields.length > 0 ? [[encodeName(name), joined(value, how, encode)]] : [];
  if (Array.isArray(value)) return fields.map(([, item]) => pair(name, item));
  return fields.flatMap(([key, field]) =>
    Array.isArray(field) ? toPairs(key, field, how, encode) : [pair(key, field)],
  );
}

/** A value in a path or a header. */
export function toText(name: string, value: unknown, how: Serialization, encode: Encode): string {
  if (how.style === "matrix") {
    return toPairs(name, value, how, encode)
      .map(([key, item]) => (item ? `;${key}=${item}` : `;${key}`))
      .join("");
  }
  const [prefix, separator] = how.style === "label" ? [".", "."] : ["", ","];
  if (!how.explode) return prefix + joined(value, how, encode);
  const items = isObject(value)
    ? toPairs(name, value, how, encode).map((pair) => pair.join("="))
    : itemsOf(value, encode);
  return prefix + items.join(separator);
}

/** A value in a query or a form body, as `name=value` strings. */
export function toQuery(name: string, value: unknown, how: Serialization): string[] {
  return toPairs(name, value, how, how.allowReserved ? encodeLightly : encodeStrictly).map((pair) => pair.join("="));
}
