import { stringifyJson } from "../base/index.js";
import type { References } from "./references.js";
import { chooseFormat } from "./requests/choose-format.js";
import { decodeFile, type Payload } from "./requests/files.js";
import { toForm, toMultipart } from "./requests/forms.js";
import { essenceOf } from "./requests/media-types.js";
import { toSequence } from "./requests/sequences.js";
import { facetsOf } from "./shapes.js";
import type { Body } from "./types.js";
import { plainText } from "./values.js";
import { toXml } from "./xml.js";

/** The bytes of a request body and their media type, which is `forced` or else the one that fits the value. */
export function toPayload(given: unknown, body: Body, references: References, forced?: string): Payload {
  const { format, value } = chooseFormat(given, body, references, forced);
  const { mediaType: type, schema } = format;
  switch (format.kind) {
    case "json":
      return { type, content: stringifyJson(value) };
    case "text":
      return { type, content: plainText(value) };
    case "sequence":
      return { type, content: toSequence(value, type) };
    case "xml":
      return { type, content: toXml(value, schema, references, { namesByComponent: body.isVersion32 }) };
    case "bytes":
      return { type, content: isWrittenMail(value, type) ? value : decodeFile(value, body.key).content };
    case "form":
      return { type, content: typeof value === "string" ? value : toForm(value, body.key, format.encoding) };
    case "multipart":
      return toMultipart(value, body.key, { ...format, facets: facetsOf([schema], references) }, references);
  }
}

/** A message is text that a model can write. It starts with a header, and base64 has no colon. */
function isWrittenMail(value: unknown, type: string): value is string {
  return typeof value === "string" && essenceOf(type).startsWith("message/") && /^(?!data:)[\w-]+:/.test(value);
}
