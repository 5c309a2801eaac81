import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../support/files.js";
import { appTools, connect, serve } from "../support/serve.js";
import { bodyOf, operationOf, read, wire } from "./support.js";

const { api, send } = await wire();
const openapi = "3.2.0";
const operation = (definition, root = {}, path = "/x") => operationOf(definition, { openapi, ...root }, path);
const bodySchema = ({ inputSchema }) => inputSchema().properties.requestBodyContent;
const mediaOf = (type, media) => ({ requestBody: { content: { [type]: media } } });

test("QUERY and additional operations are sent with their methods", async () => {
  const item = { query: bodyOf({ type: "object" }), additionalOperations: { COPY: {}, PURGE: {} } };
  const { operations, problems } = await read({ openapi, paths: { "/x": item } });
  expect([problems, operations.map(({ id }) => id)]).toEqual([[], ["query_x", "copy_x", "purge_x"]]);
  expect(await send(operations[0], { requestBodyContent: { a: 1 } })).toMatchObject({
    method: "QUERY",
    text: '{"a":1}',
  });
  expect((await send(operations[1], {})).method).toBe("COPY");
});

test("QUERY only reads, and a tag stands for those below it", async () => {
  const tags = [
    { name: "shop", parent: "pots" },
    { name: "garden", parent: "shop" },
    { name: "pots", parent: "garden" },
  ];
  const item = { get: {}, query: { tags: ["pots"] }, additionalOperations: { COPY: { tags: ["pots"] } } };
  const cwd = folder({ "api.json": JSON.stringify({ openapi, tags, paths: { "/x": item } }) });
  const { url } = await serve(["api.json", "--base-url", api.url, "--read-only", "--only", "tag:shop"], { cwd });
  expect(await appTools(await connect(url))).toMatchObject([{ name: "query_x", annotations: { readOnlyHint: true } }]);
});

const wholeQuery = (type) => operation({ parameters: [{ name: "q", in: "querystring", content: { [type]: {} } }] });

test("a whole query string comes back as it was given", async () => {
  const [form, json] = [await wholeQuery("application/x-www-form-urlencoded"), await wholeQuery("application/json")];
  const text = fc.string({ unit: "grapheme", minLength: 1 });
  const queryOf = async (one, q) => new URL((await send(one, { q })).url, api.url);
  await fc.assert(
    fc.asyncProperty(text, text, async (name, value) => {
      expect([...(await queryOf(form, { [name]: value })).searchParams]).toEqual([[name, value]]);
      expect(JSON.parse(decodeURIComponent((await queryOf(json, [name, value])).search.slice(1)))).toEqual([
        name,
        value,
      ]);
    }),
    { seed: 32, numRuns: 40 },
  );
});

test("the cookie style escapes nothing, and cannot add a cookie", async () => {
  const one = await operation({ parameters: [{ name: "c", in: "cookie", style: "cookie" }] });
  expect((await send(one, { c: "a/b=" })).headers.cookie).toBe("c=a/b=");
  await expect(send(one, { c: "a; admin=1" })).rejects.toThrow('without ";"');
});

test("allowReserved in a path keeps the value in its segment", async () => {
  const one = operation({ parameters: [{ name: "id", in: "path", allowReserved: true }] }, {}, "/x/{id}");
  expect((await send(one, { id: "a:b@c/d?e" })).url).toBe("/x/a:b@c%2Fd%3Fe");
});

test("a media type can be a component", async () => {
  const components = { mediaTypes: { Count: { schema: { type: "integer" } } } };
  const one = await operation(mediaOf("application/json", { $ref: "#/components/mediaTypes/Count" }), { components });
  expect(bodySchema(one)).toEqual({ type: "integer" });
});

test.each([
  ["application/jsonl", '{"data":"a\\nb"}\n'],
  ["application/json-seq", '\x1E{"data":"a\\nb"}\n'],
  ["text/event-stream", "data: a\ndata: b\n\n"],
])("a list is sent as the items of %s", async (type, text) => {
  const one = await operation(mediaOf(type, { itemSchema: { type: "object", required: ["data"] } }));
  expect(JSON.stringify(bodySchema(one))).toContain('"required":["data"]');
  const received = await send(one, { requestBodyContent: [{ data: "a\nb" }] });
  expect(received).toMatchObject({ text, headers: { "content-type": type } });
});

test("a list is sent as parts in order", async () => {
  const media = { prefixEncoding: [{ contentType: "application/json" }], itemEncoding: { contentType: "image/gif" } };
  const { headers, text } = await send(operation(mediaOf("multipart/mixed", media)), {
    requestBodyContent: [{ a: 1 }, "R0lG"],
  });
  expect(text.split(`--${headers["content-type"].split("boundary=")[1]}`).slice(1, -1)).toEqual([
    '\r\nContent-Type: application/json\r\n\r\n{"a":1}\r\n',
    "\r\nContent-Type: image/gif\r\n\r\nGIF\r\n",
  ]);
});

test("XML follows nodeType", async () => {
  const as = (nodeType) => ({ type: "string", xml: { nodeType } });
  const schema = { xml: { name: "note" }, properties: { id: as("attribute"), start: as("text"), code: as("cdata") } };
  const requestBodyContent = { id: "1", start: "a<", code: "]]>" };
  expect((await send(operation(bodyOf(schema, "application/xml")), { requestBodyContent })).text).toBe(
    '<note id="1">a&lt;<![CDATA[]]]]><![CDATA[>]]></note>',
  );
});

test.each([
  "https://shop.example/v1/openapi#/components/schemas/Size",
  "openapi#/components/schemas/Size",
  "#size",
  "https://shop.example/v1/pot#/$defs/size",
  "pot#own",
  "#/components/schemas/Pot/properties/near",
  "#/components/schemas/Pot/properties/far",
])("%s leads into the document itself", async ($ref) => {
  const properties = { near: { $ref: "#/$defs/size" }, far: { $ref: "#/components/schemas/Size" } };
  const Pot = { $id: "pot", properties, $defs: { size: { $anchor: "own", type: "integer" } } };
  const schemas = { Pot, Size: { $anchor: "size", type: "integer" } };
  const one = await operation(bodyOf({ $ref }), { $self: "https://shop.example/v1/openapi", components: { schemas } });
  expect(bodySchema(one)).toEqual({ type: "integer" });
});

test("another file is looked for beside the document, then beside its $self", async () => {
  const dir = folder({ "a.json": '{"type":"integer"}', "home/a.json": "{}", "home/b.json": '{"type":"string"}' });
  const paths = { "/x": { put: bodyOf({ $ref: "a.json" }), post: bodyOf({ $ref: "b.json" }) } };
  const { operations } = await read({ openapi, $self: "home/api.json", paths }, join(dir, "api.json"));
  expect(operations.map(bodySchema)).toEqual([{ type: "integer" }, { type: "string" }]);
});

test("a remote document's $self cannot lead to a local file", async () => {
  const asked = [];
  const failing = async (location) => Promise.reject(new Error(`no file ${asked.push(location)}`));
  const document = { openapi, $self: "file:///local/api.json", paths: { "/x": { put: bodyOf({ $ref: "a.json" }) } } };
  const { problems } = await read(document, `${api.url}/api.json`, { read: failing });
  expect([asked, problems[0].message]).toEqual([[`${api.url}/a.json`], expect.stringContaining("only to http")]);
});
