import { GptserveError, isObject, type JsonObject, stringifyJson } from "../../base/index.js";
import type { References } from "../references.js";
import {
  encodeInCookie,
  encodeInSegment,
  encodeLiteral,
  encodeStrictly,
  toPairs,
  toQuery,
  toText,
  verbatim,
} from "../styles.js";
import type { Parameter } from "../types.js";
import { isPresent, own, plainText } from "../values.js";
import { toXml } from "../xml.js";
import { toForm } from "./forms.js";
import { FORM_TYPE, isSequential, kindOf } from "./media-types.js";
import { toSequence } from "./sequences.js";

/** A query string that names no media type is a form, as nearly all are. */
const mediaTypeOf = ({ mediaType, isWholeQuery }: Parameter): string | undefined =>
  mediaType ?? (isWholeQuery ? FORM_TYPE : undefined);

/** A parameter's value, written as a document if it has a media type. */
export function argumentOf(parameter: Parameter, args: JsonObject, references: References): unknown {
  const { key, name, schema, encoding = {} } = parameter;
  const [value, mediaType] = [own(args, key), mediaTypeOf(parameter)];
  if (!mediaType || !isPresent(value)) return value;
  const kind = kindOf(mediaType);
  if (kind === "json") return stringifyJson(value);
  if (kind === "form" && isObject(value)) return toForm(value, key, encoding);
  if (kind === "xml" && typeof value === "object") return toXml(value, schema, references, { rootName: name });
  return isSequential(mediaType) && Array.isArray(value) ? toSequence(value, mediaType) : plainText(value);
}

export function pathValue({ key, name, serialization }: Parameter, value: unknown): string {
  const encode = serialization.allowReserved ? encodeInSegment : encodeStrictly;
  const text = isPresent(value) ? toText(name, value, serialization, encode) : "";
  if (!text) throw new GptserveError("invalid", `"${key}" is part of the path, so it needs a value`);
  return text;
}

export function queryOf(parameter: Parameter, value: unknown): string {
  if (!parameter.isWholeQuery) return toQuery(parameter.name, value, parameter.serialization).join("&");
  const isForm = kindOf(mediaTypeOf(parameter) ?? FORM_TYPE) === "form";
  return (isForm ? encodeLiteral : encodeStrictly)(plainText(value));
}

export function cookiesOf({ key, name, serialization }: Parameter, value: unknown): string[] {
  if (serialization.style !== "cookie") {
    const encode = serialization.allowReserved ? encodeInCookie : encodeStrictly;
    return toPairs(name, value, serialization, encode).map((pair) => pair.join("="));
  }
  // This style escapes nothing, so what could start another cookie is refused.
  return toPairs(name, value, serialization, verbatim).map(([cookie, text]) => {
    if (/^[!-:<>-~]+$/.test(cookie) && /^[ -:<-~]*$/.test(text)) return `${cookie}=${text}`;
    throw new GptserveError(
      "invalid",
      `"${key}" is a cookie that is sent as it is, so it takes only printable ASCII without ";"`,
      {
        fix: "Percent-encode the other characters.",
      },
    );
  });
}

export function headerValue(parameter: Parameter, value: unknown): string {
  return headerText(parameter.key, toText(parameter.name, value, parameter.serialization, verbatim));
}

export function headerText(key: string, text: string): string {
  if (/[^\P{Cc}\t]/u.test(text)) {
    throw new GptserveError("invalid", `"${key}" is a header, so it cannot hold a line break or a control character`);
  }
  // Headers are written a byte a character, so this sends UTF-8.
  return Buffer.from(text).toString("latin1");
}
