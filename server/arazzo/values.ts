import { isObject } from "../base/index.js";
import type { Entry } from "./entry.js";
import {
  childOf,
  type Expression,
  embeddedText,
  evaluate,
  looksLikeExpression,
  parseExpression,
  parsePointer,
  parseTemplate,
  type Scope,
  type Template,
} from "./expression.js";
import { jsonPathOf } from "./patterns.js";

/** Something that the file writes, as a function of the run so far. Undefined when it has no value. */
export type Value = (scope: Scope) => unknown;

/** Throws if an expression, written at `entry`, names what does not exist. */
export type NameCheck = (expression: Expression, entry: Entry) => void;

export function readExpression(entry: Entry, check: NameCheck): Value {
  const text = entry.text().trim();
  const expression = entry.placing(() => parseExpression(/^\{(.*)\}$/s.exec(text)?.[1] ?? text));
  check(expression, entry);
  return (scope) => evaluate(expression, scope);
}

export function readTemplate(entry: Entry, text: string, check: NameCheck): Template {
  const template = entry.placing(() => parseTemplate(text));
  for (const part of template) if (typeof part !== "string") check(part, entry);
  return template;
}

/** A constant, an expression, text with expressions in it, a Selector Object, or a list or object of these. */
export function readValue(entry: Entry, check: NameCheck): Value {
  const { value } = entry;
  if (typeof value === "string") {
    return looksLikeExpression(value) ? readExpression(entry, check) : readText(entry, value, check);
  }
  if (Array.isArray(value)) {
    const items = entry.list().map((item) => readValue(item, check));
    return (scope) => items.map((item) => item(scope)).filter((item) => item !== undefined);
  }
  if (!isObject(value)) return () => value;
  if (isSelector(value)) return readSelector(entry, check);
  const [only, ...others] = Object.keys(value);
  // YAML reads an unquoted {$inputs.name} as a mapping.
  if (only && others.length === 0 && value[only] === null && looksLikeExpression(only)) {
    return readExpression(entry.holding(only), check);
  }
  const fields = entry.entries().map(([key, field]) => [readText(field, key, check), readValue(field, check)] as const);
  return (scope) =>
    Object.fromEntries(
      fields
        .map(([key, field]) => [key(scope), field(scope)])
        .filter((pair) => pair.every((half) => half !== undefined)),
    );
}

export function readText(entry: Entry, text: string, check: NameCheck): Value {
  const template = readTemplate(entry, text, check);
  for (const part of template) {
    const bare = typeof part === "string" && /\$(?:inputs|steps|response|outputs)\.[\w.-]+/.exec(part)?.[0];
    if (bare) entry.warn(`${bare} is sent as it is written`, `Within text, put it in braces: {${bare}}.`);
  }
  const [first] = template;
  const sole = template.length === 1 && typeof first === "object" ? first : undefined;
  return (scope) => {
    // With nothing around it, a missing value leaves its field out and null stays null, as without the braces.
    const whole = sole && evaluate(sole, scope);
    if (sole && (whole === undefined || whole === null)) return whole;
    return template.map((part) => (typeof part === "string" ? part : embeddedText(part, scope))).join("");
  };
}

/** The language that a `type` names, as a word or as an Expression Type Object. */
export function languageOf<Language extends string>(type: Entry, supported: readonly Language[]): Language {
  const name = isObject(type.value) ? type.get("type") : type;
  if (name.text().toLowerCase() === "xpath") {
    throw name.error("XPath is not supported", `Use one of: ${supported.join(", ")}.`);
  }
  if (isObject(type.value) && /goessner/.test(type.get("version").optionalText() ?? "")) {
    type.warn("this JSONPath query is read as RFC 9535 has it, not as the draft", 'Write "type: jsonpath".');
  }
  return name.oneOf(supported);
}

const isSelector = ({ context, selector, type }: Record<string, unknown>): boolean =>
  typeof context === "string" && looksLikeExpression(context) && selector !== undefined && type !== undefined;

function readSelector(entry: Entry, check: NameCheck): Value {
  entry.expectKeys(["context", "selector", "type"]);
  const context = readExpression(entry.get("context"), check);
  const selector = entry.get("selector");
  if (languageOf(entry.get("type"), ["jsonpath", "jsonpointer"]) === "jsonpointer") {
    const pointer = selector.placing(() => parsePointer(selector.text()));
    return (scope) => pointer.reduce(childOf, context(scope));
  }
  const template = readTemplate(selector, selector.text(), check);
  const query = selector.placing(() => jsonPathOf(template));
  // By the query and not by the number of matches, so that a result always has one shape.
  const bare = selector.text().replace(/\{\$[^{}]*\}|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/g, "");
  const givesList = /[*?:,]|\.\./.test(bare);
  return (scope) => {
    const root = context(scope);
    if (root === undefined) return undefined;
    const found = query(scope)(root).map(({ value }) => value);
    return givesList ? found : found[0];
  };
}
