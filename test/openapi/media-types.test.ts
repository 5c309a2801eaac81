import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { callOperation } from "../../server/openapi/index.js";
import { folder } from "../support/files.js";
import { call, connect, serve } from "../support/serve.js";
import { bodyOf, operationOf, read, wire } from "./support.js";

const { api, send } = await wire();
const [MERGE, STEPS, STRATEGIC] = ["merge", "json", "strategic-merge"].map((kind) => `application/${kind}-patch+json`);
const APPLY = "application/apply-patch+yaml";
const PATCH_TYPES = [APPLY, STEPS, MERGE, STRATEGIC];
const object = { type: "object" };
const text = { type: "string" };
const steps = [{ op: "replace", path: "/size", value: 2 }];
const contentOf = (schemas) => ({
  requestBody: { content: Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }])) },
});
const sent = ({ headers, text }) => [headers["content-type"], text];
const sendBody = async (operation, requestBodyContent) => sent(await send(operation, { requestBodyContent }));
const inVersion3 = contentOf(Object.fromEntries(PATCH_TYPES.map((type) => [type, object])));

describe.each([
  ["OpenAPI 3", {}, inVersion3],
  [
    "Swagger 2",
    { openapi: undefined, swagger: "2.0" },
    { consumes: PATCH_TYPES, parameters: [{ name: "body", in: "body", schema: object }] },
  ],
])("a patch of four types, in %s", async (_, root, patch) => {
  const [operation] = (await read({ ...root, paths: { "/x": { patch } } })).operations;

  test.each([
    [{ size: 2, old: null }, MERGE],
    [steps, STEPS],
    [{ spec: { containers: [{ name: "web", $patch: "delete" }] } }, STRATEGIC],
    [{ spec: { "$setElementOrder/ports": [] } }, STRATEGIC],
    [{ $schema: "a field like any other" }, MERGE],
    [[{ op: "add", path: "/a", value: { $patch: "text" } }], STEPS],
  ])("%j goes as %s", async (value, type) => {
    expect(await sendBody(operation, value)).toEqual([type, JSON.stringify(value)]);
  });

  test.each([STRATEGIC, APPLY, "application/vnd.own+json"])("the owner can force %s", async (contentType) => {
    const options = { contentType, baseUrl: api.url, limits: DEFAULT_LIMITS, signal: new AbortController().signal };
    await callOperation(operation, { requestBodyContent: { size: 2 } }, options);
    expect(sent(api.last())).toEqual([contentType, '{"size":2}']);
  });

  test("the model is told what each shape does", () => {
    expect(operation.inputSchema().properties.requestBodyContent.description).toMatch(
      /object as .*merge-patch.*list as .*json-patch.*replaces the whole list/,
    );
  });
});

const mail = "To: ann@example.com\r\n\r\nHello";
const raw = { type: "object", properties: { raw: text } };
test.each([
  [{ "*/*": object }, { a: 1 }, "application/json", '{"a":1}'],
  [{ [STEPS]: { type: "array" } }, steps, STEPS, JSON.stringify(steps)],
  [{ [STEPS]: object, "application/json": object }, { a: 1 }, "application/json", '{"a":1}'],
  [{ "application/xml": raw, "application/json": raw }, { raw: "a" }, "application/json", '{"raw":"a"}'],
  [{ "application/json": object, "text/plain": text }, "hello", "text/plain", "hello"],
  [{ "message/rfc822": raw }, { raw: "a" }, "application/json", '{"raw":"a"}'],
  [{ "message/imdn+xml": raw, "message/rfc822": raw }, mail, "message/rfc822", mail],
  [{ "image/png": {}, "image/gif": {} }, "data:image/gif;base64,R0lG", "image/gif", "GIF"],
  [{ "application/json": object, "image/*": {} }, "data:image/gif;name=a;base64,R0lG", "image/gif", "GIF"],
  [{ "application/x-ndjson": { type: "array" } }, [{ a: 1 }, 2], "application/x-ndjson", '{"a":1}\n2\n'],
])("with %j, the value %j goes as %s", async (schemas, value, type, body) => {
  expect(await sendBody(operationOf(contentOf(schemas)), value)).toEqual([type, body]);
});

const replying = (...types) => ({ responses: { 200: { content: Object.fromEntries(types.map((one) => [one, {}])) } } });
const VENDOR = "application/vnd.shop+json;version=2";
test.each([
  [{}, "application/json, */*;q=0.8"],
  [replying("application/xml", "application/json"), "application/json, */*;q=0.8"],
  [replying("text/csv", VENDOR), `${VENDOR}, text/csv;q=0.9, */*;q=0.8`],
  [replying("text/event-stream", "text/csv"), "text/csv, text/event-stream;q=0.9, */*;q=0.8"],
  [{ produces: ["application/pdf"] }, "application/pdf, */*;q=0.8"],
  [{ parameters: [{ name: "Accept", in: "header", schema: { default: VENDOR } }] }, VENDOR],
  [{ parameters: [{ name: "accept", in: "header", type: "string", enum: ["text/csv", VENDOR] }] }, VENDOR],
  [replying("text/csv\r\nX-Other: 1"), "application/json, */*;q=0.8"],
])("%j asks for %s", async (definition, accept) => {
  expect((await send(operationOf(definition), {})).headers.accept).toBe(accept);
});

describe("over MCP", async () => {
  const note = { type: "object", properties: { text } };
  const withFile = { type: "object", properties: { text, file: { type: "string", format: "binary" } } };
  const closed = { type: "object", properties: { text, parts: {} }, additionalProperties: false };
  const paths = {
    "/x": {
      patch: { operationId: "change", ...inVersion3 },
      post: { operationId: "add", ...contentOf({ "application/json": note, "multipart/form-data": withFile }) },
      put: { operationId: "replace", ...bodyOf(closed) },
    },
    "/text": { put: { operationId: "write", ...bodyOf(text, "text/plain") } },
  };
  const document = join(folder({ "api.json": JSON.stringify({ openapi: "3.0.3", paths }) }), "api.json");
  const client = await connect((await serve([document, "--base-url", api.url])).url);
  const through = async (name, requestBodyContent) => {
    const { isError, text } = await call(client, name, { requestBodyContent });
    expect(isError, text).toBeFalsy();
    return sent(api.last());
  };

  test("both kinds of patch pass the check, also as JSON text", async () => {
    for (const write of [(value) => value, JSON.stringify]) {
      expect(await through("change", write({ size: 2 }))).toEqual([MERGE, '{"size":2}']);
      expect(await through("change", write(steps))).toEqual([STEPS, JSON.stringify(steps)]);
    }
  });

  test("a body is multipart only when it has a file", async () => {
    expect(await through("add", { text: "a" })).toEqual(["application/json", '{"text":"a"}']);
    const [type, body] = await through("add", { text: "a", file: "data:text/csv;name=n.csv;base64,MSwy" });
    const form = await new Response(body, { headers: { "content-type": type } }).formData();
    expect([form.get("text"), form.get("file").name, await form.get("file").text()]).toEqual(["a", "n.csv", "1,2"]);
  });

  test("a reply's headers that come back in a body are dropped", async () => {
    const gptserve_reply = { etag: "1" };
    const record = { text: "a", gptserve_reply, parts: [{ id: 1, gptserve_reply }] };
    for (const value of [record, JSON.stringify(record)]) {
      expect((await through("replace", value))[1]).toBe('{"text":"a","parts":[{"id":1}]}');
    }
  });

  test.each(
    [
      { size: 1, gptserve_truncated: "3 of 9 items" },
      { record: { gptserve_more: { id: "a", offset: 3 } } },
      [{ op: "add", path: "/a", value: { gptserve_truncated: "cut" } }],
      '{"gptserve_truncated":"cut"}',
    ].map((value) => [value]),
  )("the cut record %j is not sent", async (requestBodyContent) => {
    const before = api.requests.length;
    const result = await call(client, "change", { requestBodyContent });
    expect(result).toMatchObject({ isError: true, text: expect.stringContaining("cut record") });
    expect(api.requests).toHaveLength(before);
  });

  test("text may name those keys", async () => {
    const value = '{"gptserve_truncated":1}';
    expect(await through("write", value)).toEqual(["text/plain", value]);
    expect((await through("replace", { text: value }))[1]).toBe(JSON.stringify({ text: value }));
  });
});
