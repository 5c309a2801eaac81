import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCondition } from "../../server/arazzo/condition.js";
import { evaluate, parseExpression, parseTemplate } from "../../server/arazzo/expression.js";
import { jsonPathOf, regexOf } from "../../server/arazzo/patterns.js";
import { GptserveError } from "../../server/base/index.js";

const SEEDED = { seed: 14, numRuns: 500 };
const holds = (text: string, inputs: object = {}) => parseCondition(text, () => {})({ inputs });
const anyText = fc.oneof(fc.string(), fc.string({ unit: fc.constantFrom(..."'\"\\/~01{}$.*[]()|&@é\n😀") }));

test("a pointer finds the value under any keys", () => {
  const property = fc.property(fc.array(anyText, { maxLength: 4 }), fc.integer(), (keys, value) => {
    const body = keys.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
    const pointer = keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
    expect(evaluate(parseExpression(`$response.body#${pointer}`), { response: { body } })).toBe(value);
  });
  fc.assert(property, SEEDED);
});

test.each(["$inputs.constructor", "$inputs.a.__proto__", "$inputs.a#/toString", "$inputs.list#/length"])(
  "%s finds nothing that the data does not hold",
  (text) => expect(evaluate(parseExpression(text), { inputs: { a: {}, list: [] } })).toBeUndefined(),
);

test("a template loses none of its text", () => {
  const piece = fc.oneof(
    fc.constantFrom("{$inputs.a}", "{$url}", "{", "}", "$5", "{$5}"),
    fc.stringMatching(/^[a-z ]*$/),
  );
  const property = fc.property(fc.array(piece), (pieces) => {
    const parts = parseTemplate(pieces.join(""));
    expect(parts.map((part) => (typeof part === "string" ? part : `{${part.text}}`)).join("")).toBe(pieces.join(""));
    expect(parts.filter((part) => typeof part !== "string")).toHaveLength(
      pieces.filter((one) => /^\{\$[iu]/.test(one)).length,
    );
  });
  fc.assert(property, SEEDED);
});

const COMPARISONS = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** A condition, its value when `$inputs.n` is 1, and how tightly it binds. Brackets stand only where they must. */
const { condition } = fc.letrec((tie) => {
  const space = fc.constantFrom("", " ", "\n  ");
  const number = fc.oneof(
    fc.constant(["$inputs.n", 1]),
    fc.integer({ min: -2, max: 2 }).map((n) => [String(n), n]),
  );
  const within = ({ text, rank }, needed: number) => (rank < needed ? `(${text})` : text);
  const joined = (operator: string, rank: number, join: (a: boolean, b: boolean) => boolean) =>
    fc.tuple(tie("condition"), tie("condition"), space).map(([a, b, gap]) => ({
      text: [within(a, rank), operator, within(b, rank)].join(gap),
      value: join(a.value, b.value),
      rank,
    }));
  return {
    condition: fc.oneof(
      { maxDepth: 5 },
      fc.tuple(number, fc.constantFrom(...Object.keys(COMPARISONS)), number, space).map(([a, operator, b, gap]) => ({
        text: [a[0], operator, b[0]].join(gap),
        value: COMPARISONS[operator](a[1], b[1]),
        rank: 3,
      })),
      joined("||", 1, (a, b) => a || b),
      joined("&&", 2, (a, b) => a && b),
      tie("condition").map((inner) => ({ text: `!${within(inner, 4)}`, value: !inner.value, rank: 4 })),
    ),
  };
});

test("a condition has the value of the tree that it was written from", () => {
  fc.assert(
    fc.property(condition, ({ text, value }) => holds(text, { n: 1 }) === value),
    SEEDED,
  );
});

test("any text in quotes equals itself and nothing longer", () => {
  const property = fc.property(anyText, (text) => {
    const written = `$inputs.a == '${text.replaceAll("'", "''")}'`;
    expect([holds(written, { a: text }), holds(written, { a: `${text}x` })]).toEqual([true, false]);
  });
  fc.assert(property, SEEDED);
});

test("any other text is understood or refused with our own error", () => {
  const tokens = [
    "$inputs",
    "$response.body",
    ".a",
    "#/",
    "[0]",
    "==",
    "!",
    "&&",
    "||",
    "(",
    ")",
    "'",
    "{",
    "}",
    "1",
    " ",
  ];
  const property = fc.property(
    fc.array(fc.oneof(fc.constantFrom(...tokens), fc.string({ maxLength: 2 }))),
    (pieces) => {
      try {
        return typeof holds(pieces.join("")) === "boolean";
      } catch (error) {
        return error instanceof GptserveError;
      }
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 3000 });
});

test.each([
  ["$inputs.text == 200", true],
  ["$inputs.text > 30", true],
  ["$inputs.word == 'DONE'", true],
  ["$inputs.none == null", true],
  ["$inputs.none < 1", false],
  ["'1.10' == '1.1'", false],
  ["$inputs.list.length == 2", true],
  ["$inputs.big == 9007199254740993", false],
])("%s is %s", (text, value) => {
  expect(holds(text, { text: "200", word: "done", list: [1, 2], big: 9007199254740992n })).toBe(value);
});

test.each(["$statusCode = 200", "process.exit(1)", "1 == 1; 2", "$statuscode == 200", `${"(".repeat(5000)}1`])(
  "%.30s is refused",
  (text) => expect(() => holds(text)).toThrow(GptserveError),
);

test("a value in a regular expression or a JSONPath query matches only itself", () => {
  const regex = regexOf(parseTemplate("^{$inputs.a}$"));
  const queries = ["'{$inputs.a}'", '"{$inputs.a}"', "{$inputs.a}"].map((one) =>
    jsonPathOf(parseTemplate(`$[?@ == ${one}]`)),
  );
  const property = fc.property(anyText, anyText, (a, other) => {
    fc.pre(a !== other);
    const scope = { inputs: { a } };
    expect([regex(scope).test(a), regex(scope).test(other)]).toEqual([true, false]);
    for (const query of queries) expect(query(scope)([other, a]).map(({ value }) => value)).toEqual([a]);
  });
  fc.assert(property, SEEDED);
});
