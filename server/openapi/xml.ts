import { GptserveError, isObject, type JsonObject, listOf, objectOf } from "../base/index.js";
import { type References, refOf } from "./references.js";
import { facetsOf, propertySchemas } from "./shapes.js";
import { isPresent, plainText, textOf } from "./values.js";

interface XmlOptions {
  /** For a root that the schema does not name. */
  readonly rootName?: string;
  /** From 3.2 on, a reference stands for the element of its component, not for one named after the property. */
  readonly namesByComponent?: boolean;
}

/** What a value adds to the element around it. */
interface Nodes {
  readonly attributes: readonly string[];
  readonly children: string;
}

const NOTHING: Nodes = { attributes: [], children: "" };

const together = (all: readonly Nodes[]): Nodes => ({
  attributes: all.flatMap(({ attributes }) => attributes),
  children: all.map(({ children }) => children).join(""),
});

/** A value as XML, following the schema's `xml` hints. A string is taken to be XML already. */
export function toXml(value: unknown, schema: unknown, references: References, options: XmlOptions = {}): string {
  if (typeof value === "string") return value;
  const hintsOf = (schemas: unknown[]): JsonObject =>
    Object.assign(
      {},
      ...facetsOf(schemas, references, ["allOf"])
        .reverse()
        .map(({ xml }) => objectOf(xml)),
    );

  /** The nodes for a list's items or an object's fields, or a scalar's text. */
  const contentsOf = (itemName: string, content: unknown, schemas: unknown[]): Nodes => {
    const facets = facetsOf(schemas, references);
    if (Array.isArray(content)) {
      const schemasAt = (index: number): unknown[] => facets.map((one) => listOf(one.prefixItems)[index] ?? one.items);
      return together(content.map((item, index) => nodesOf(itemName, item, schemasAt(index))));
    }
    if (!isObject(content)) return { attributes: [], children: escaped(content) };
    return together(Object.entries(content).map(([key, field]) => nodesOf(key, field, propertySchemas(facets, key))));
  };

  const nodesOf = (fallback: string, content: unknown, schemas: unknown[], isRoot = false): Nodes => {
    if (!isPresent(content)) return NOTHING;
    const hints = hintsOf(schemas);
    const isList = Array.isArray(content);
    const implied = hints.attribute === true ? "attribute" : isList && hints.wrapped !== true ? "none" : "element";
    const nodeType = isRoot ? "element" : (hints.nodeType ?? implied);
    const referrer = options.namesByComponent ? schemas.filter(isObject).find(refOf) : undefined;
    const component = componentName(referrer);
    const ownHints = objectOf(referrer?.xml);
    const target = references.get(refOf(referrer) ?? "");
    if (ownHints.nodeType === "element" && isObject(target) && !refOf(target)) {
      const isOwnNode = objectOf(target.xml).nodeType !== undefined || (isObject(content) && component);
      const inner = isOwnNode
        ? nodesOf(component ?? fallback, content, [target])
        : contentsOf(fallback, content, [target]);
      return element(nameOf(fallback, ownHints), ownHints, inner);
    }
    const name = (!isList && component) || fallback;
    if (nodeType === "attribute") {
      return {
        attributes: [hints.prefix ? namespaceOf(hints) : "", ` ${nameOf(name, hints)}="${escaped(content)}"`],
        children: "",
      };
    }
    if (nodeType === "text") return { attributes: [], children: escaped(content) };
    if (nodeType === "cdata") return { attributes: [], children: cdata(content) };
    if (nodeType === "none") return contentsOf(fallback, content, schemas);
    return element(nameOf(name, hints), hints, contentsOf(textOf(hints.name) || fallback, content, schemas));
  };
  return nodesOf(componentName(schema) ?? options.rootName ?? "root", value, [schema], true).children;
}

const componentName = (schema: unknown): string | undefined => /[/#]([A-Za-z_][\w.-]*)$/.exec(refOf(schema) ?? "")?.[1];

function element(name: string, hints: JsonObject, { attributes, children }: Nodes): Nodes {
  // Several attributes may declare one namespace.
  const unique = [...new Set([namespaceOf(hints), ...attributes])].join("");
  return { attributes: [], children: `<${name}${unique}>${children}</${name}>` };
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

/** Text that would end the section is split over two. */
const cdata = (value: unknown): string => `<![CDATA[${plainText(value).replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
