// Regular expressions and JSONPath queries with `{$expressions}` in them. A value matches only itself.
import { compileJsonPath, GptserveError, type JsonPath, messageOf, stringifyJson } from "../base/index.js";
import { type Expression, embeddedText, evaluate, type Scope, type Template } from "./expression.js";

const isPlain = (template: Template): boolean => template.every((part) => typeof part === "string");

export function regexOf(template: Template): (scope: Scope) => RegExp {
  const build = (textOf: (expression: Expression) => string): RegExp => {
    // By code unit, which is a plain character in a class too, and cannot join what stands before it.
    const literal = (text: string): string =>
      text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
    const source = template.map((part) => (typeof part === "string" ? part : literal(textOf(part)))).join("");
    // Other languages write the flags in front.
    const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(source) ?? [];
    try {
      return new RegExp(source.slice(prefix.length), /\\p\{/i.test(source) ? `${flags}u` : flags);
    } catch (error) {
      throw new GptserveError("invalid", messageOf(error), { fix: "Write it as JavaScript does, without slashes." });
    }
  };
  const sample = build(() => "a");
  return isPlain(template) ? () => sample : (scope) => build((expression) => embeddedText(expression, scope));
}

export function jsonPathOf(template: Template): (scope: Scope) => JsonPath {
  const build = (textOf: (one: Expression) => string, dataOf: (one: Expression) => unknown): JsonPath => {
    let query = "";
    let quote: string | undefined;
    let isRegex = false;
    for (const part of template) {
      if (typeof part !== "string") {
        query += quote ? quoted(textOf(part), quote, isRegex) : literalOf(dataOf(part), part);
        continue;
      }
      for (const [piece] of part.matchAll(/\\.|./gs)) {
        if (piece === quote) quote = undefined;
        else if (!quote && (piece === "'" || piece === '"')) {
          quote = piece;
          isRegex = /\b(?:match|search)\([^()]*,\s*$/.test(query);
        }
        query += piece;
      }
    }
    return compileJsonPath(query);
  };
  const sample = build(
    () => "a",
    () => 0,
  );
  if (isPlain(template)) return () => sample;
  const regex = template.find(
    (part, index) =>
      typeof part === "string" && index < template.length - 1 && /\b(?:match|search)\([^()'"]*,\s*$/.test(part),
  );
  if (regex) {
    throw new GptserveError("invalid", "an expression cannot be the whole pattern of match() or search()", {
      fix: "Put it in quotes, where it matches its own text.",
    });
  }
  return (scope) =>
    build(
      (expression) => embeddedText(expression, scope),
      (expression) => evaluate(expression, scope),
    );
}

function quoted(text: string, quote: string, isRegex: boolean): string {
  const plain = isRegex ? text.replace(/[()*+\-.?[\\\]^{|}]/g, "\\$&").replaceAll("$", "[$]") : text;
  const escaped = JSON.stringify(plain).slice(1, -1);
  return quote === '"'
    ? escaped
    : escaped.replace(/\\.|'/g, (one) => (one === "'" ? "\\'" : one === '\\"' ? '"' : one));
}

function literalOf(value: unknown, { text }: Expression): string {
  if (typeof value !== "object" || value === null) return stringifyJson(value);
  throw new GptserveError("invalid", `${text} is a list or an object, which cannot stand in a JSONPath query`);
}
