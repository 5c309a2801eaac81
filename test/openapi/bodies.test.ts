import { expect, test } from "vitest";
import type { Received } from "../support/mock-api.js";
import { bodyOf, operationOf, wire } from "./support.js";

const { send } = await wire();
const sendBody = (definition: object, value: unknown, root = {}) =>
  send(operationOf(definition, root), { requestBodyContent: value });
const formOf = ({ body, headers }: Received) =>
  new Response(new Uint8Array(body), { headers: { "content-type": String(headers["content-type"]) } }).formData();
const BYTES = Buffer.from([0, 255, 13, 10, 128]);
const FORM = "application/x-www-form-urlencoded";
const FILE = { type: "string", format: "binary" };
const SWAGGER = { openapi: undefined, swagger: "2.0" };

test.each([
  ["application/json", [1, "a"], '[1,"a"]'],
  ["application/json", "a", '"a"'],
  ["application/json", null, "null"],
  ["application/merge-patch+json", { id: 12345678901234567890n }, '{"id":12345678901234567890}'],
  ["text/plain", "é\n", "é\n"],
  ["application/xml", "<a/>", "<a/>"],
  [FORM, { a: "x &y", b: [1, 2], c: { d: 1 }, e: null }, "a=x%20%26y&b=1&b=2&c=%7B%22d%22%3A1%7D"],
])("%s body %#", async (type, value, text) => {
  expect(await sendBody(bodyOf({}, type), value)).toMatchObject({ text, headers: { "content-type": type } });
});

test("JSON is preferred, and no body is sent when none is given", async () => {
  const definition = { requestBody: { content: { "application/xml": {}, "*/*": {} } } };
  expect((await sendBody(definition, {})).headers["content-type"]).toBe("application/json");
  expect((await sendBody(definition, undefined)).headers["content-type"]).toBeUndefined();
});

test("a form follows its encoding", async () => {
  const definition = bodyOf({}, FORM, { a: { style: "deepObject" }, b: { explode: false } });
  expect((await sendBody(definition, { a: { k: 1 }, b: [1, 2] })).text).toBe("a%5Bk%5D=1&b=1,2");
});

test("raw bytes arrive intact, and what is not base64 is refused", async () => {
  const definition = bodyOf(undefined, "image/png");
  expect(await sendBody(definition, BYTES.toString("base64"))).toMatchObject({
    body: BYTES,
    headers: { "content-type": "image/png" },
  });
  await expect(sendBody(definition, "not base64!")).rejects.toThrow(/not base64/);
  expect(JSON.stringify((await operationOf(definition)).inputSchema())).toContain("base64");
});

test("multipart carries files, lists, objects and awkward names", async () => {
  const schema = {
    allOf: [{ properties: { files: { type: "array", items: FILE }, either: { anyOf: [FILE, { type: "string" }] } } }],
  };
  const base64 = BYTES.toString("base64");
  const files = [base64, `data:image/png;name=a%20b.png;base64,${base64}`];
  const form = await formOf(
    await sendBody(bodyOf(schema, "multipart/form-data"), { files, either: "text", meta: { a: 1 }, 'q"\r\n': [1, 2] }),
  );
  const received = form.getAll("files") as File[];
  expect(received.map(({ name, type }) => [name, type])).toEqual([
    ["files", "application/octet-stream"],
    ["a b.png", "image/png"],
  ]);
  for (const file of received) expect(Buffer.from(await file.arrayBuffer())).toEqual(BYTES);
  expect([...form].slice(2)).toEqual([
    ["either", "text"],
    ["meta", '{"a":1}'],
    ['q"\r\n', "1"],
    ['q"\r\n', "2"],
  ]);
});

test("XML follows the schema's hints and escapes text", async () => {
  const properties = {
    id: { xml: { attribute: true } },
    tags: { type: "array", xml: { wrapped: true }, items: { xml: { name: "tag" } } },
    name: { xml: { prefix: "n", namespace: "urn:n" } },
  };
  const root = { components: { schemas: { Pet: { properties } } } };
  const definition = bodyOf({ $ref: "#/components/schemas/Pet" }, "application/xml");
  expect((await sendBody(definition, { id: '"1', tags: ["a"], name: "<&", toy: [1, 2] }, root)).text).toBe(
    '<Pet id="&quot;1"><tags><tag>a</tag></tags><n:name xmlns:n="urn:n">&lt;&amp;</n:name><toy>1</toy><toy>2</toy></Pet>',
  );
  await expect(sendBody(definition, { "a><b": 1 }, root)).rejects.toThrow(/cannot be a name/);
});

test("2.0 body and formData parameters are the body", async () => {
  const body = { parameters: [{ name: "pet", in: "body", schema: { type: "object" } }] };
  expect((await sendBody(body, { a: 1 }, SWAGGER)).text).toBe('{"a":1}');
  const tags = { name: "tags", in: "formData", type: "array" };
  expect(await sendBody({ parameters: [tags] }, { tags: [1, 2] }, SWAGGER)).toMatchObject({
    text: "tags=1,2",
    headers: { "content-type": FORM },
  });
  const upload = { parameters: [tags, { name: "file", in: "formData", type: "file" }] };
  const form = await formOf(await sendBody(upload, { tags: [1, 2], file: "aGk=" }, SWAGGER));
  expect([form.get("tags"), await (form.get("file") as File).text()]).toEqual(["1,2", "hi"]);
});
