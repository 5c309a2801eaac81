import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { looksLikeOpenApi } from "../../server/openapi/index.js";
import { folder } from "../support/files.js";
import { bodyOf, read, readPath } from "./support.js";

test.each([
  ['{"info":{"a":"}"},"openapi":"3.0.0"}', true],
  ['\uFEFF{\n "swagger" : "2.0", broken', true],
  ["# note\n---\ninfo: {}\n'openapi': 3.1.0\npaths: [", true],
  ["  openapi: 3.0.0\n  paths: {}", true],
  ["{openapi: 3.0.0}", true],
  ['{\n"dependencies": {\n"swagger": "1"}}', false],
  ['[{"openapi":"3.0.0"}]', false],
  ["tools:\n  openapi: true", false],
  ["# openapi: 3.0.0\na: 1", false],
])("looksLikeOpenApi(%j) is %s", (text, expected) => {
  expect(looksLikeOpenApi(text)).toBe(expected);
});

test.each([
  ['{\n"openapi": "3.0.0",\n"paths": oops\n}', /^\/api:3: this is not valid JSON/],
  ['{\n"openapi": "3.0.0",\n', /^\/api:3: this is not valid JSON/],
  ["openapi: 3.0.0\npaths:\n  a: 1\n b: 2", /^\/api:4: this is not valid YAML/],
  ["info: {}\nswagger: '1.2'", /^\/api:2: OpenAPI 1.2 is not supported/],
  ["openapi: 3.0.0\na: &a [*a]", /alias/],
  [`openapi: 3.0.0\na: &a ${"x".repeat(100_000)}\nb: [${"*a, ".repeat(1000)}]`, /aliases/],
  [
    `openapi: 3.0.0\na0: &a0 [1]\n${Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n")}`,
    /aliases/,
  ],
])("an unreadable document is refused with its place, case %#", async (text, message) => {
  await expect(read(text, "/api")).rejects.toThrow(message);
});

test("a bad operation is named, and the others are served", async () => {
  const api = await read(`openapi: 3.0.0
x-base: &base { summary: 2024-01-01 }
paths:
  /a/b:
    get: { <<: *base, operationId: good }
    put:
      requestBody: { content: { application/json: { schema: { items: { $ref: "#/nowhere" } } } } }
    post: { parameters: [{ in: query }] }
    patch: 7
  /loop: { $ref: "#/paths/~1loop" }
`);
  expect(api.operations.map(({ id, summary, at }) => [id, summary, at().line])).toEqual([["good", "2024-01-01", 5]]);
  expect(Object.fromEntries(api.problems.map(({ at, message }) => [at?.line, message]))).toEqual({
    6: 'skipped #/paths/~1a~1b/put: the reference "#/nowhere" points at nothing',
    8: "skipped #/paths/~1a~1b/post: a parameter has no name",
    9: "skipped #/paths/~1a~1b/patch: it is not an object",
    10: 'skipped #/paths/~1loop: the reference "#/paths/~1loop" leads only to itself',
  });
});

test("ids are unique, and declared ones are left alone", async () => {
  const paths = {
    "/a/{id}": {
      get: {},
      put: { operationId: "x/y" },
      post: { operationId: "x/y" },
      patch: { operationId: "get_a_id" },
    },
  };
  const { operations } = await read({ paths });
  expect(operations.map(({ id }) => id)).toEqual(["get_a_id_2", "x/y", "x/y_post_a_id", "get_a_id"]);
  expect(operations.map(({ at }) => at().line)).toEqual([5, 6, 9, 12]);
});

test("metadata, deprecation and a path's parameters reach the operation", async () => {
  const parameters = (type: string) => [{ name: "q", in: "query", schema: { type } }];
  const get = {
    summary: "Old",
    deprecated: true,
    parameters: parameters("integer"),
    "x-gptserve": { widget: "w", widgetOptions: { a: 1 } },
  };
  const api = await read({
    "x-gptserve": { readOnly: true },
    paths: { "/a": { parameters: parameters("string"), get, put: {} } },
  });
  expect(api.metadata).toEqual({ readOnly: "true" });
  expect(api.operations[0]).toMatchObject({
    description: "Deprecated. Old",
    metadata: { widget: "w", widgetOptions: '{"a":1}' },
  });
  expect(api.operations.map((one) => one.inputSchema().properties)).toEqual([
    { q: { type: "integer" } },
    { q: { type: "string" } },
  ]);
});

describe("other files", () => {
  const referring = (...refs: string[]) => ({
    paths: Object.fromEntries(refs.map(($ref, n) => [`/${n}`, { post: bodyOf({ $ref }) }])),
  });

  test("each reference is relative to its own file", async () => {
    const dir = folder({
      "api.yaml":
        "openapi: 3.1.0\nId: { type: integer }\npaths:\n  /a: { $ref: 'my parts/a.yaml' }\n  /b: { get: { $ref: gone.yaml } }\n  /c: { $ref: bad.yaml }",
      "my parts/a.yaml":
        "get: { parameters: [{ $ref: '#/x-p' }] }\nx-p: { name: id, in: query, schema: { $ref: '../api.yaml#/Id' } }",
      "bad.yaml": "a: 1\n b: 2",
    });
    const api = await readPath(join(dir, "api.yaml"));
    expect(api.operations.map((one) => one.inputSchema().properties)).toEqual([{ id: { type: "integer" } }]);
    expect(api.problems.map(({ message }) => message)).toEqual([
      expect.stringContaining(join(dir, "gone.yaml")),
      expect.stringContaining("bad.yaml:2"),
    ]);
  });

  test.each(["http://docs.test/api.json", "/local/api.json"])(
    "from %s, a remote document cannot reach a local file",
    async (location) => {
      const asked: string[] = [];
      const reader = async (wanted: string) => {
        asked.push(wanted);
        return JSON.stringify({ $ref: "file:///local/api.json" });
      };
      const api = await read(referring("http://docs.test/a.json", "http://docs.test/a.json#"), location, {
        read: reader,
      });
      expect(asked).toEqual(["http://docs.test/a.json"]);
      expect(api.problems.map(({ message }) => /only to http/.test(message))).toEqual([true, true]);
    },
  );

  test("an endless chain of files stops at the limit", async () => {
    let count = 0;
    const options = { limits: { ...DEFAULT_LIMITS, maxOpenapiFiles: 5 }, read: async () => `$ref: ${++count}.yaml` };
    const api = await read(referring("0.yaml"), "/api.json", options);
    expect([count, api.problems[0]?.fix]).toEqual([5, expect.stringContaining("--max-openapi-files")]);
  });
});
