import { GptserveError, isObject, type JsonObject } from "../base/index.js";
import { type References, refOf } from "./references.js";
import { facetsOf, propertySchemas } from "./shapes.js";
import { isPresent, objectOf, plainText, textOf } from "./values.js";

/** A value as XML, following the schema's `xml` hints. A string is taken to be XML already. */
export function toXml(value: unknown, schema: unknown, references: References): string {
  if (typeof value === "string") return value;
  const hintsOf = (schemas: unknown[]): JsonObject =>
    Object.assign(
      {},
      ...facetsOf(schemas, references, ["allOf"])
        .reverse()
        .map(({ xml }) => objectOf(xml)),
    );

  const element = (fallback: string, content: unknown, schemas: unknown[], isRoot = false): string => {
    if (!isPresent(content)) return "";
    const facets = facetsOf(schemas, references);
    const hints = hintsOf(schemas);
    const name = nameOf(fallback, hints);
    let attributes = namespaceOf(hints);
    let inner = "";
    if (Array.isArray(content)) {
      const isWrapped = isRoot || hints.wrapped === true;
      const itemName = (isWrapped && textOf(hints.name)) || fallback;
      const itemSchemas = facets.map(({ items }) => items);
      inner = content.map((item) => element(itemName, item, itemSchemas)).join("");
      if (!isWrapped) return inner;
    } else if (isObject(content)) {
      for (const [key, field] of Object.entries(content)) {
        const fieldSchemas = propertySchemas(facets, key);
        const fieldHints = hintsOf(fieldSchemas);
        if (fieldHints.attribute !== true) inner += element(key, field, fieldSchemas);
        else if (isPresent(field)) {
          const declaration = fieldHints.prefix ? namespaceOf(fieldHints) : "";
          if (!attributes.includes(declaration)) attributes += declaration;
          attributes += ` ${nameOf(key, fieldHints)}="${escaped(field)}"`;
        }
      }
    } else inner = escaped(content);
    return `<${name}${attributes}>${inner}</${name}>`;
  };
  const schemaName = /[/#]([A-Za-z_][\w.-]*)$/.exec(refOf(schema) ?? "")?.[1];
  return element(schemaName ?? "root", value, [schema], true);
}

function nameOf(fallback: string, { name, prefix }: JsonObject): string {
  const full = `${prefix ? `${textOf(prefix)}:` : ""}${textOf(name) || fallback}`;
  if (/^[\p{L}_][\p{L}\p{N}_.:-]*$/u.test(full)) return full;
  throw new GptserveError("invalid", `${JSON.stringify(full)} cannot be a name in an XML body`);
}

function namespaceOf({ namespace, prefix }: JsonObject): string {
  return namespace ? ` xmlns${prefix ? `:${textOf(prefix)}` : ""}="${escaped(namespace)}"` : "";
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };

function escaped(value: unknown): string {
  return plainText(value).replace(/[&<>"\r]/g, (char) => ENTITIES[char] as string);
}
