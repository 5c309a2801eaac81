import { GptserveError, type JsonObject, nearest, pointerKeys, stringifyJson } from "../base/index.js";

/** What expressions read: one key for each root, such as `inputs` for `$inputs`. */
export type Scope = Readonly<JsonObject>;

/** A runtime expression, such as `$response.body.items[0]` or `$steps.find.outputs.book#/id`. */
export interface Expression {
  readonly text: string;
  /** The dotted part, from the root on. */
  readonly keys: readonly string[];
  readonly pointer: readonly string[];
}

/** Text with `{$expressions}` in it, split at them. */
export type Template = readonly (string | Expression)[];

const SCALAR_ROOTS = ["url", "method", "statusCode", "self"];
const ROOTS = [
  ...SCALAR_ROOTS,
  ...["request", "response", "inputs", "outputs", "steps", "workflows", "sourceDescriptions", "components"],
];
const PARTS = new Map([
  ["request", ["header", "query", "path", "body"]],
  ["response", ["header", "body"]],
]);

/** Whether text is meant as an expression, even with a slip in its root. "$5" and "$filter" are plain text. */
export function looksLikeExpression(text: string): boolean {
  const [, root = "", next] = /^\$([A-Za-z]+)(\.[A-Za-z_]|[.#[]|$)/.exec(text) ?? [];
  if (ROOTS.includes(root) || root.toLowerCase() === "statuscode") return true;
  return next?.length === 2 && nearest(root, [...ROOTS, "message"], 2) !== undefined;
}

export function parseExpression(text: string): Expression {
  const refuse = (fix: string): GptserveError =>
    new GptserveError("invalid", `${text} is not a runtime expression`, { fix });
  const [, dotted, pointer] = /^\$([^#\s{}]+)(?:#(.*))?$/s.exec(text) ?? [];
  if (!dotted) throw refuse('Write one such as $inputs.name, or put it in braces within text: "Dear {$inputs.name}".');
  const [root = "", ...rest] = dotted.replace(/\[(\d+)\]|\['([^'\]]+)'\]/g, ".$1$2").split(".");
  if (!ROOTS.includes(root)) throw refuse(`The nearest start is $${nearest(root, ROOTS)}.`);
  if (SCALAR_ROOTS.includes(root) && (rest.length > 0 || pointer)) throw refuse(`$${root} has no parts.`);
  if (rest.includes("")) throw refuse("A name must follow each dot.");
  const [part = "", ...names] = rest;
  const parts = PARTS.get(root);
  if (parts && !parts.includes(part)) throw refuse(`The nearest is $${root}.${nearest(part, parts)}.`);
  if (parts && part !== "body" && names.length === 0) throw refuse(`Add a name: $${root}.${part}.NAME.`);
  // A query may well have a parameter named filter[name].
  if (rest.some((key) => /[[\]]/.test(key)) && part !== "query") {
    throw refuse("Brackets take an index, as in [0]. For a search, use JSONPath.");
  }
  const keys = parts && part === "header" ? [root, part, names.join(".").toLowerCase()] : [root, ...rest];
  return { text, keys, pointer: parsePointer(pointer ?? "") };
}

export function parsePointer(pointer: string): string[] {
  if (pointer && !pointer.startsWith("/")) {
    throw new GptserveError("invalid", `"${pointer}" is not a JSON Pointer`, {
      fix: "Start it with /, as in /items/0.",
    });
  }
  return pointerKeys(pointer);
}

/** Undefined when there is no such value. What it finds is data, and is never read as an expression. */
export function evaluate({ keys, pointer }: Expression, scope: Scope): unknown {
  let value: unknown = scope;
  for (let start = 0; start < keys.length && value !== undefined; ) {
    // A name may itself hold dots, so the longest one that exists is meant.
    let end = keys.length;
    while (end > start + 1 && childOf(value, keys.slice(start, end).join(".")) === undefined) end--;
    const key = keys.slice(start, end).join(".");
    value = key === "length" && Array.isArray(value) ? value.length : childOf(value, key);
    start = end;
  }
  return pointer.reduce(childOf, value);
}

export function childOf(value: unknown, key: string): unknown {
  if (Array.isArray(value)) return /^(?:0|[1-9]\d*)$/.test(key) ? value[Number(key)] : undefined;
  return typeof value === "object" && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
}

/** Braces around anything but an expression are plain text. */
export function parseTemplate(text: string): Template {
  const parts: (string | Expression)[] = [];
  let end = 0;
  for (const { 0: whole, 1: inner = "", index } of text.matchAll(/\{ *(\$[^{}]*)\}/g)) {
    if (!looksLikeExpression(inner.trim())) continue;
    parts.push(text.slice(end, index), parseExpression(inner.trim()));
    end = index + whole.length;
  }
  return [...parts, text.slice(end)].filter((part) => part !== "");
}

export const asText = (value: unknown): string => (typeof value === "string" ? value : stringifyJson(value));

/** An input that was left out is no text. Any other missing value would send the API half a sentence. */
export function embeddedText(expression: Expression, scope: Scope): string {
  const value = evaluate(expression, scope);
  if (value !== undefined) return asText(value);
  if (expression.keys[0] === "inputs") return "";
  throw new GptserveError("not_found", `${expression.text} has no value`);
}
