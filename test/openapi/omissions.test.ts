import { expect, test } from "vitest";
import { bodyOf, operationOf, read, wire } from "./support.js";

const { send } = await wire();
const posting = (post) => ({ paths: { "/x": { post } } });
const taking = (parameter) => posting({ parameters: [{ name: "a", in: "query", ...parameter }] });

test.each([
  [{ paths: {}, server: [] }, '"server", perhaps "servers"'],
  [{ paths: { "/x": { gett: {} } } }, '"gett", perhaps "get"'],
  [posting({ paramaters: [] }), '"paramaters", perhaps "parameters"'],
  [posting({ requestBody: { required: true, contents: {} } }), '"contents", perhaps "content"'],
  [taking({ shema: {} }), '"shema", perhaps "schema"'],
  [taking({ in: "querry" }), '"querry", perhaps "query"'],
  [taking({ in: "path" }), 'not in their path, and are not sent: "a"'],
  [taking({ style: "matrix" }), 'in a query, "matrix"'],
  [taking({ name: "Connection", in: "header" }), 'not arguments: "Connection"'],
  [posting({ ...bodyOf({}), parameters: [{ name: "b", in: "body" }] }), '"b", beside another body'],
  [posting(bodyOf({ properties: { a: {} } }, "application/cbor")), 'given as a file: "application/cbor"'],
  [posting(bodyOf({}, "json")), 'cannot be used: "json"'],
  [posting({ callbacks: { done: {} } }), 'callbacks are not received, though their operations are served: "done"'],
  [{ webhooks: { sold: {} } }, 'the API sends them: "sold"'],
  [{ "x-ms-paths": {} }, 'not served: "x-ms-paths"'],
  [{ paths: { "/x": { additionalOperations: { "A B": {} } } } }, 'cannot be sent, and are not served: "A B" /x'],
])("%j is reported", async (document, words) => {
  expect((await read(document)).problems.map(({ message }) => message).join("\n")).toContain(words);
});

test("many omissions of a kind make one short warning, at the first", async () => {
  const paths = Array.from({ length: 50 }, (_, n) => `  /p${n}:\n    get: { oops: 1, other${n}: 1 }`);
  const { operations, problems } = await read(`openapi: 3.1.0\npaths:\n${paths.join("\n")}`, "/api.yaml");
  expect(operations).toHaveLength(50);
  const message = expect.stringMatching(/"oops" \(line 4 and 49 more\), "other0" \(line 4\).*, and 46 others$/);
  expect(problems).toMatchObject([{ severity: "warning", at: { line: 4 }, message }]);
});

test("extensions, and a root key that a reference uses, are no omission", async () => {
  const one = await operationOf({ "x-own": 1, ...bodyOf({ $ref: "#/Size" }) }, { Size: { type: "integer" } });
  expect(one.inputSchema().properties.requestBodyContent).toEqual({ type: "integer" });
});

test.each([" query ", "Query", "QUERY\n"])("a parameter in %j is read", async (place) => {
  const parameters = [{ name: " a ", in: place, style: " PipeDelimited" }];
  expect((await send(operationOf({ parameters }), { a: [1, 2] })).url).toMatch(/^\/x\?a=1(\||%7C)2$/);
});

test("a flag in quotes is read", async () => {
  const parameters = [{ name: "a", in: "query", required: "true", explode: "False" }];
  const one = await operationOf({ parameters, requestBody: { ...bodyOf({}).requestBody, required: "true" } });
  expect(one.inputSchema().required).toEqual(["a", "requestBodyContent"]);
  expect((await send(one, { a: [1, 2] })).url).toBe("/x?a=1,2");
});
