import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import type { Operation } from "../../server/openapi/index.js";
import { bodyOf, compile, operationOf } from "./support.js";

const ref = (name: string | number) => ({ $ref: `#/components/schemas/${name}` });
const range = (length: number) => Array.from({ length }, (_, index) => index);

async function schemasOf(schema: unknown, schemas = {}) {
  const operation = await operationOf(bodyOf(schema), { components: { schemas } });
  expectBounded(operation);
  const [whole, shown] = [compile(operation.validationSchema()), compile(operation.inputSchema())];
  return {
    published: (operation.inputSchema().properties as Record<string, unknown>).requestBodyContent,
    accepts(requestBodyContent: unknown) {
      const valid = whole({ requestBodyContent });
      if (valid) expect(shown({ requestBodyContent })).toBe(true);
      return valid;
    },
  };
}

function expectBounded({ id, description, inputSchema }: Operation) {
  const definition = JSON.stringify({ id, description, inputSchema: inputSchema() });
  expect(Buffer.byteLength(definition)).toBeLessThan(DEFAULT_LIMITS.maxDefinitionBytes);
}

test.each([
  [
    { type: "string", enum: ["a"], nullable: true },
    { type: ["string", "null"], enum: ["a", null] },
  ],
  [{ type: "integer", "x-nullable": true }, { type: ["integer", "null"] }],
  [{ type: "array" }, { type: "array", items: {} }],
  [
    { type: "array", items: [{ type: "string" }, { type: "number" }] },
    { type: "array", items: { anyOf: [{ type: "string" }, { type: "number" }] } },
  ],
  [
    { minimum: 1, exclusiveMinimum: true, maximum: 5, exclusiveMaximum: false },
    { exclusiveMinimum: 1, maximum: 5 },
  ],
  [
    { type: "string", enum: [1, true, "1"] },
    { type: "string", enum: ["1", "true"] },
  ],
  [{ type: "int", required: true, pattern: "(?i)a", minLength: "1", enum: [], $id: "x", $schema: "y" }, {}],
  [
    { properties: { nullable: { type: "string" }, id: { readOnly: true } }, required: ["id"] },
    { properties: { nullable: { type: "string" } } },
  ],
])("%j is published as %j", async (schema, expected) => {
  expect((await schemasOf(schema)).published).toEqual(expected);
});

test("a nullable reference allows null", async () => {
  const { accepts } = await schemasOf({ allOf: [ref("A")], nullable: true }, { A: { type: "string", enum: ["a"] } });
  expect([null, "a", "b"].map(accepts)).toEqual([true, true, false]);
});

test("an inherited readOnly field is not required", async () => {
  const schemas = { A: { properties: { id: ref("Id") } }, Id: { readOnly: true } };
  const { accepts } = await schemasOf({ allOf: [ref("A")], required: ["id", "name"] }, schemas);
  expect([{ name: 1 }, {}].map(accepts)).toEqual([true, false]);
});

test("a value may match several choices of a oneOf", async () => {
  const { accepts } = await schemasOf({ oneOf: [{ type: "number" }, { type: "integer" }] });
  expect([1, "a"].map(accepts)).toEqual([true, false]);
});

test("a schema that holds itself is checked to any depth", async () => {
  const { published, accepts } = await schemasOf(ref("A"), {
    A: { type: "object", properties: { n: { type: "number" }, next: ref("A") } },
  });
  expect(published).toMatchObject({ type: "object", properties: { n: { type: "number" }, next: { type: "object" } } });
  expect([1, "a"].map((n) => accepts({ next: { next: { next: { n } } } }))).toEqual([true, false]);
});

test("a parent that lists the subtypes that extend it is checked in finite time", async () => {
  const schemas = {
    Pet: { required: ["name"], oneOf: [ref("Cat")] },
    Cat: { allOf: [ref("Pet"), { required: ["lives"] }] },
  };
  const { accepts } = await schemasOf(ref("Pet"), schemas);
  expect([{ name: 1, lives: 9 }, { name: 1 }, { lives: 9 }].map(accepts)).toEqual([true, false, false]);
});

test("references that multiply at each level stay bounded", async () => {
  const level = (n: number) => ({
    type: "object",
    properties: Object.fromEntries(range(10).map((i) => [`p${i}`, ref(n + 1)])),
  });
  const schemas = { ...range(30).map(level), 30: { type: "string" } };
  const { published, accepts } = await schemasOf(ref(0), schemas);
  expect(published).toHaveProperty("properties.p9.type", "object");
  expect(accepts({ p1: { p2: { p3: { p4: { p5: 1 } } } } })).toBe(false);
});

test("a very long enum is described, and still enforced", async () => {
  const { published, accepts } = await schemasOf({ type: "string", enum: range(5000).map((n) => `v${n}`) });
  expect(published).toEqual({ type: "string", description: expect.stringContaining("5000 values") });
  expect(["v4999", "v5000"].map(accepts)).toEqual([true, false]);
});

test("descriptions are shortened before a parameter is left out", async () => {
  const withParameters = (count: number) =>
    operationOf({
      description: "長".repeat(9000),
      parameters: range(count).map((n) => ({
        name: `p${n}`,
        in: "query",
        required: n === count - 1,
        description: "word ".repeat(200),
        schema: { type: "string" },
      })),
    });
  const [many, tooMany] = [await withParameters(100), await withParameters(2000)];
  [many, tooMany].forEach(expectBounded);
  expect(Object.keys(many.inputSchema().properties as object)).toHaveLength(100);
  expect(tooMany.inputSchema()).toMatchObject({
    properties: { p1999: {} },
    required: ["p1999"],
    additionalProperties: true,
  });
  expect(Object.keys(tooMany.validationSchema().properties as object)).toHaveLength(2000);
});

test("any nonsense gives schemas that compile", async () => {
  const keyword = fc.constantFrom(
    ..."type enum const nullable items prefixItems properties patternProperties additionalProperties required allOf oneOf anyOf not if then pattern minimum exclusiveMinimum multipleOf maxItems format default description".split(
      " ",
    ),
  );
  const { schema } = fc.letrec((tie) => ({
    schema: fc.dictionary(keyword, tie("value"), { maxKeys: 5 }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, false, -1, 0.5, 2, "array", "string", "null", "(", ref("A")),
      tie("schema"),
      fc.array(tie("value"), { maxLength: 3 }),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(schema, async (A) => void (await schemasOf(ref("A"), { A })).accepts({})),
    { seed: 1, numRuns: 200 },
  );
});

test("an operation keeps one schema to validate with, so that it is compiled once", async () => {
  const operation = await operationOf({ parameters: [{ name: "q", in: "query", schema: { type: "string" } }] });
  expect(operation.validationSchema()).toBe(operation.validationSchema());
});
