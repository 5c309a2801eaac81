// Finds the fields that a refusal blames. Frameworks differ in their keys more than in their shapes.
import { textOf } from "./shape.js";
import { type Fields, isFields, listOf } from "./values.js";

export interface FieldError {
  /** Dotted, such as "items.0.count". Empty for the form as a whole. */
  readonly path: string;
  readonly message: string;
}

/** Where a refusal keeps its errors. */
const HOLDERS = [
  ...["errors", "error", "detail", "details", "causes", "fieldErrors", "field_errors", "fieldViolations", "violations"],
  ...["invalid-params", "invalid_params", "invalidParams", "issues", "data", "message"],
];
const PLACES = ["loc", "field", "pointer", "propertyPath", "instancePath", "param", "attr", "property", "path", "name"];
const MESSAGES = ["msg", "message", "defaultMessage", "detail", "reason", "description", "title"];
const WHOLE_FORM = ["non_field_errors", "nonFieldErrors", "__all__", "base", "_schema", "$"];
const MAX_DEPTH = 8;

/** Reads `a.b[0]`, `a[b][0]`, `#/a/b/0`, `$.a` and `["body", "a", 0]`. */
function dotted(place: unknown): string {
  if (Array.isArray(place)) {
    const isLocated = ["body", "query", "path", "header", "cookie"].includes(place[0]);
    return place.slice(isLocated ? 1 : 0).join(".");
  }
  const text = String(place);
  if (WHOLE_FORM.includes(text)) return "";
  if (/^#?\//.test(text))
    return text.replace(/^#?\//, "").replaceAll("/", ".").replaceAll("~1", "/").replaceAll("~0", "~");
  return text.replace(/\[([^\]]*)\]/g, ".$1").replace(/^\$?\./, "");
}

const under = (path: string, key: string): string => [path, dotted(key)].filter(Boolean).join(".");
const firstText = (entry: Fields, keys: readonly string[]): string | undefined =>
  keys.map((key) => textOf(entry[key])).find(Boolean);

/** `{field: "title", message: "…"}` and its like. At a reply's top, `path` and `name` are the request's and the error's. */
function entryOf(entry: Fields, isTop: boolean): FieldError | undefined {
  const source = isFields(entry.source) ? (entry.source.pointer ?? entry.source.parameter) : undefined;
  const places = (isTop ? PLACES.slice(0, -2) : PLACES).map((key) => entry[key]);
  const place = [source, ...places].find((one) => textOf(one) ?? (!isTop && Array.isArray(one)));
  // GitHub gives only a code, such as "missing_field".
  const message = firstText(entry, MESSAGES) ?? (place ? textOf(entry.code)?.replaceAll("_", " ") : undefined);
  return message === undefined ? undefined : { path: place ? dotted(place) : "", message };
}

/** `{title: ["…"], address: {city: ["…"]}, items: [{}, {count: ["…"]}]}`. */
function fromTree(node: unknown, path: string, depth: number): FieldError[] {
  if (typeof node === "string") return [{ path, message: node }];
  if (depth > MAX_DEPTH) return [];
  const entry = isFields(node) && path ? entryOf(node, true) : undefined;
  if (entry) return [{ path, message: entry.message }];
  if (isFields(node)) return Object.entries(node).flatMap(([key, part]) => fromTree(part, under(path, key), depth + 1));
  return listOf(node).flatMap((item, index) => {
    const isMessage = !isFields(item) || entryOf(item, true);
    return fromTree(item, isMessage ? path : under(path, String(index)), depth + 1);
  });
}

function fromHolder(node: unknown, key: string, depth: number): FieldError[] {
  if (Array.isArray(node)) {
    return node.flatMap((item) => {
      if (!isFields(item)) return fromTree(item, "", depth);
      return entryOf(item, false) ?? fromEnvelope(item, depth + 1);
    });
  }
  if (!isFields(node)) return [];
  const isEnvelope = key === "error" || key === "details" || key === "detail";
  const inside = isEnvelope ? fromEnvelope(node, depth + 1) : [];
  // Under "data", only entries with a message are errors: the rest may be an echo of the request.
  const isTree = key !== "data" || Object.values(node).every((part) => isFields(part) && entryOf(part, true));
  if (inside.length > 0 || !isTree) return inside;
  return fromTree(isEnvelope ? withoutScalars(node) : node, "", depth);
}

const withoutScalars = (node: Fields): Fields =>
  Object.fromEntries(Object.entries(node).filter(([, part]) => typeof part === "object"));

function fromEnvelope(body: Fields, depth: number): FieldError[] {
  if (depth > MAX_DEPTH) return [];
  // Django REST Framework and Rails give the tree bare, and one of its fields may be called "message" or "details".
  const isBare =
    Object.values(body).every((part) => typeof part === "object") && !("errors" in body || "error" in body);
  const hasTexts = Object.values(body).some((part) => typeof listOf(part)[0] === "string");
  if (isBare && hasTexts) return fromTree(body, "", depth);
  const found = HOLDERS.flatMap((key) => fromHolder(body[key], key, depth));
  if (found.length > 0) return found;
  if (isBare) return fromTree(body, "", depth);
  const own = entryOf(body, true) ?? entryOf({ message: body.error_description ?? body.error }, true);
  return own ? [own] : [];
}

/** This server's own refusal: `invalid arguments for "tool": "a.b" must be integer; "c" is required`. */
function fromOwnRefusal(text: string): FieldError[] {
  const sentences = /invalid arguments for "[^"]*": (.*)/s.exec(text)?.[1]?.split(/; (?="|the value )/) ?? [];
  return sentences.map((sentence) => {
    const [, path = "", message = sentence] = /^"([^"]+)" (?!or ")(.*)/s.exec(sentence) ?? [];
    return { path, message };
  });
}

/** The errors in the body of an API's refusal, or in the text of this server's. Empty if it holds none. */
export function fieldErrors(body: unknown): FieldError[] {
  if (typeof body === "string") return fromOwnRefusal(body);
  return isFields(body) ? fromEnvelope(body, 0) : fromHolder(body, "errors", 0);
}
