// The simple conditions of Arazzo, such as `$statusCode == 200 && $response.body#/state != 'failed'`.
import { isDeepStrictEqual } from "node:util";
import { GptserveError, parseJson } from "../base/index.js";
import { type Expression, embeddedText, evaluate, parseExpression, parseTemplate, type Scope } from "./expression.js";

type Term = (scope: Scope) => unknown;

const MAX_NESTING = 100;
const TOKEN =
  /\s*(&&|\|\||[=!<>]=|[<>!()]|'(?:[^']|'')*'|"[^"]*"|\{\$[^{}]*\}|\$[^\s=!<>&|()]+|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|\w+|\S)/g;
const NUMERIC = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const CONSTANTS = new Map<string, unknown>([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** Each is false for NaN, which stands for values that have no order. */
const ORDERINGS = new Map<string, (order: number) => boolean>([
  ["<", (order) => order < 0],
  ["<=", (order) => order <= 0],
  [">", (order) => order > 0],
  [">=", (order) => order >= 0],
]);

/** `onExpression` is told of each expression in it. */
export function parseCondition(text: string, onExpression: (found: Expression) => void): (scope: Scope) => boolean {
  // One example in the specification has braces around the whole.
  const bare = /^\s*\{([^{}]*)\}\s*$/.exec(text)?.[1] ?? text;
  const tokens = Array.from(bare.trim().matchAll(TOKEN), ([, token = ""]) => token);
  let position = 0;
  const take = (wanted: string): boolean => tokens[position] === wanted && ++position > 0;
  const unexpected = (): GptserveError => {
    const token = tokens[position];
    return new GptserveError(
      "invalid",
      `the condition "${text}" ${token ? `cannot have ${token} there` : "ends early"}`,
      {
        fix: "Compare expressions, numbers and 'text in quotes' with == != < <= > >=, and join with && || ! ( ).",
      },
    );
  };

  const joined = (operator: string, next: () => Term, test: "some" | "every"): Term => {
    const first = next();
    const terms = [first];
    while (take(operator)) terms.push(next());
    return terms.length === 1 ? first : (scope) => terms[test]((term) => Boolean(term(scope)));
  };
  const either = (depth: number): Term => joined("||", () => joined("&&", () => comparison(depth), "every"), "some");

  function comparison(depth: number): Term {
    const left = operand(depth);
    const operator = tokens[position] ?? "";
    const holds = ORDERINGS.get(operator);
    if (!holds && operator !== "==" && operator !== "!=") return left;
    position++;
    const right = operand(depth);
    if (holds) return (scope) => holds(orderOf(left(scope), right(scope)));
    return (scope) => areEqual(left(scope), right(scope)) === (operator === "==");
  }

  function operand(depth: number): Term {
    if (depth > MAX_NESTING)
      throw new GptserveError("invalid", `a condition is nested over ${MAX_NESTING} levels deep`);
    if (take("!")) {
      const negated = operand(depth + 1);
      return (scope) => !negated(scope);
    }
    if (take("(")) {
      const inner = either(depth + 1);
      if (!take(")")) throw unexpected();
      return inner;
    }
    const term = termOf(tokens[position] ?? "", onExpression);
    if (!term) throw unexpected();
    position++;
    return term;
  }

  const whole = either(0);
  if (position < tokens.length) throw unexpected();
  return (scope) => Boolean(whole(scope));
}

function termOf(token: string, onExpression: (found: Expression) => void): Term | undefined {
  if (CONSTANTS.has(token)) return () => CONSTANTS.get(token);
  if (NUMERIC.test(token)) return () => numberOf(token);
  if (/^\{?\$./.test(token)) {
    const expression = parseExpression(token.startsWith("{") ? token.slice(1, -1) : token);
    onExpression(expression);
    return (scope) => evaluate(expression, scope);
  }
  if (!/^['"]./s.test(token)) return undefined;
  const parts = parseTemplate(token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") : token.slice(1, -1));
  for (const part of parts) if (typeof part !== "string") onExpression(part);
  return (scope) => parts.map((part) => (typeof part === "string" ? part : embeddedText(part, scope))).join("");
}

/** Headers are text, so text that spells a number counts as one. */
function numberOf(value: unknown): number | bigint | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value !== "string" || !NUMERIC.test(value)) return undefined;
  const exact = /^-?[1-9]\d{15,}$/.test(value) ? parseJson(value) : undefined;
  return typeof exact === "bigint" ? exact : Number(value);
}

function orderOf(left: unknown, right: unknown): number {
  const sign = <Value>(a: Value, b: Value): number => (a < b ? -1 : a > b ? 1 : 0);
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a !== undefined && b !== undefined) return sign(a, b);
  if (typeof left !== "string" || typeof right !== "string") return Number.NaN;
  return sign(left.toLowerCase(), right.toLowerCase());
}

/** A missing value is null, and case does not count. Two texts stay texts, so that "1.10" is not "1.1". */
function areEqual(left: unknown, right: unknown): boolean {
  const [a, b] = [left ?? null, right ?? null];
  if (typeof a === "object" || typeof b === "object") return isDeepStrictEqual(a, b);
  if (typeof a === typeof b || typeof a === "boolean" || typeof b === "boolean") {
    return String(a).toLowerCase() === String(b).toLowerCase();
  }
  return orderOf(a, b) === 0;
}
