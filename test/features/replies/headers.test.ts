import { expect, test } from "vitest";
import { toToolResult } from "../../../widgets/kit/host/result.js";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call as callTool, connect, serve } from "../../support/serve.js";
import { query, scriptedApi } from "./support.js";

const KEY = "key-of-the-owner";
const api = await scriptedApi();
const id = { name: "id", in: "path", required: true, schema: { type: "string" } };
const ifMatch = { name: "If-Match", in: "header", schema: { type: "string" } };
const outputSchema = { type: "object", properties: { n: { type: "number" } }, additionalProperties: false };
const requestBody = { content: { "application/json": { schema: { type: "object" } } } };
const paths = {
  "/pets": {
    get: { operationId: "list", parameters: [query("page", "integer"), query("after"), query("q")] },
    post: { operationId: "add", parameters: [query("after")], requestBody },
  },
  "/pets/{id}": { parameters: [id], get: { operationId: "read" }, put: { operationId: "save", parameters: [ifMatch] } },
  "/strict": { get: { operationId: "strict", "x-gptserve": { outputSchema } } },
};
const cwd = folder({
  "api.json": api.document(paths),
  "gptserve.yaml": JSON.stringify({ sources: [{ source: "api.json", headers: { "X-Key": "${PETS_KEY}" } }] }),
});
const env = { PETS_KEY: KEY };
const client = await connect((await serve([], { cwd, env })).url);
const call = (name, args?) => callTool(client, name, args);

test("a Location follows the body, in a block of its own", async () => {
  api.answer({ n: 1 }, { location: "/pets/7", "set-cookie": "a=b", "x-request-id": "1" }, 201);
  const { content, structuredContent } = await call("add");
  expect(content.map(({ text }) => text)).toEqual(['{"n":1}', '{"gptserve_reply":{"location":"/pets/7"}}']);
  expect(structuredContent).toEqual({ n: 1, gptserve_reply: { location: "/pets/7" } });
  api.answer("", { location: "/pets/8" }, 201);
  expect((await call("add")).structuredContent).toEqual({ gptserve_reply: { location: "/pets/8" } });
});

test.each([
  [{ link: '<https://pets.example/pets?q=a+b&page=3>; rel="next"' }, { next: { q: "a b", page: 3 } }],
  [{ link: '<?after=a%2Cb>; title="x, <y>"; REL=next' }, { next: { q: "a b", after: "a,b" } }],
  [{ link: '</pets?q=a+b>; rel="first prev"' }, { first: { q: "a b" }, prev: { q: "a b" } }],
  [{ link: '</pets?since=5&api_key=abc>; rel="next"' }, { nextUrl: "/pets?since=5" }],
  [{ link: '</pets/more/3?q=a+b&page=2>; rel="next"' }, { nextUrl: "/pets/more/3?q=a+b&page=2" }],
  [
    { "x-next-page": "3", "x-total": "45" },
    { next: { q: "a b", page: 3 }, total: 45 },
  ],
  [{ "x-next-token": "t" }, { nextHeader: { "x-next-token": "t" } }],
  [{ "content-range": "items 0-24/319" }, { range: "items 0-24/319", total: 319 }],
  [{ "x-total-count": "0" }, { total: 0 }],
  [{ "x-next-page": "", "x-total-count": "many", etag: '"list"', link: "</style>; rel=preload" }, undefined],
])("the headers %j give %j", async (headers, expected) => {
  api.answer([1], headers);
  const { structuredContent, content } = await call("list", { q: "a b", page: 2 });
  expect(structuredContent).toEqual({ items: [1], gptserve_reply: expected });
  expect(content).toHaveLength(expected ? 2 : 1);
});

test.each([
  [{ next: "https://pets.example/pets?q=a+b&after=cD0y%3D%3D" }, { next: { q: "a b", after: "cD0y==" } }],
  [{ links: { next: "/pets?page=3&api_key=abc" } }, { next: { q: "a b", page: 3 } }],
  [{ _links: { next: { href: "?page=3" } } }, { next: { q: "a b", page: 3 } }],
  [{ "@odata.nextLink": "/pets?after=x" }, { next: { q: "a b", after: "x" } }],
  [{ next_page_url: "/pets?page=3" }, { next: { q: "a b", page: 3 } }],
  [{ next: "/pets/8?page=3" }, undefined],
  [{ next: "/pets?since=5" }, undefined],
  [{ next: null, rows: [{ next: "/pets?page=3" }] }, undefined],
])("the body %j gives %j", async (body, expected) => {
  api.answer(body);
  expect((await call("list", { q: "a b", page: 2 })).structuredContent).toEqual({ ...body, gptserve_reply: expected });
});

test("a next page repeats a small request body, and asks for a large one again", async () => {
  api.answer([], { link: "</pets?after=b>; rel=next" });
  const replyTo = async (q) => (await call("add", { requestBodyContent: { q } })).structuredContent.gptserve_reply;
  expect(await replyTo("a")).toEqual({ next: { after: "b", requestBodyContent: { q: "a" } } });
  expect(await replyTo("a".repeat(3000))).toEqual({
    next: { after: "b" },
    note: expect.stringContaining("the same requestBodyContent"),
  });
});

test("an ETag is given where an operation takes one", async () => {
  api.answer({}, { etag: 'W/"1"' });
  expect((await call("read", { id: "7" })).structuredContent).toEqual({ gptserve_reply: { etag: 'W/"1"' } });
});

test("an outputSchema that forbids the key leaves the headers to the text", async () => {
  api.answer({ n: 1 }, { "x-total-count": "9" });
  await client.listTools();
  const result = await call("strict");
  expect(result.structuredContent).toEqual({ n: 1 });
  expect(result.content[1].text).toBe('{"gptserve_reply":{"total":9}}');
});

test.each([
  [{ n: 1 }, { n: 1 }, '{"n":1}'],
  [{}, {}, "{}"],
  ["two\nlines", undefined, "two\nlines"],
])("a widget gets the body %j as it was, and the headers beside it", async (body, output, text) => {
  api.answer(body, { link: "</pets?page=2>; rel=next" });
  const { _meta, structuredContent, content } = await call("list");
  const reply = { next: { page: 2 } };
  const read = (result) => ({ output: undefined, ...toToolResult(result), metadata: undefined });
  const expected = { status: "success", output, text, reply };
  expect(read({ _meta, structuredContent, content })).toEqual({ ...expected, reply: { status: 200, ...reply } });
  // Some hosts pass on less.
  expect(read({ structuredContent, content })).toEqual(expected);
  expect(read({ content })).toEqual(expected);
});

test("a widget reads a refusal's status and body, without secrets", async () => {
  api.answer({ errors: { name: [`taken by ${KEY}`] } }, { location: `/pets/7?k=${KEY}`, "set-cookie": "s=1" }, 422);
  const result = await call("add");
  expect(toToolResult(result)).toEqual({
    status: "error",
    error: expect.stringContaining("HTTP 422"),
    reply: { status: 422, location: "/pets/7", body: { errors: { name: ["taken by [hidden]"] } } },
    errorMetadata: result._meta,
  });
  expect(JSON.stringify(result)).not.toContain(KEY);
  api.answer("Gone.", {}, 410);
  expect(toToolResult(await call("add")).reply).toEqual({ status: 410, body: "Gone." });
});

test("run prints the body alone", async () => {
  api.answer([1], { "x-total-count": "9" });
  expect((await cli(["run", "--sub-tool", "list", "api.json", "{}"], { cwd, env })).stdout.trim()).toBe("[1]");
});
