import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import type { Operation } from "../../server/openapi/index.js";
import { withinBudget } from "../../server/runtime/index.js";
import { toToolResult } from "../../widgets/kit/host/result.js";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";

type Reply = [status: number, headers: Record<string, string>, body: string | Buffer];
let replies: Reply[] = [];
const api = await mockApi((_, response) => {
  const [status, headers, body] = (replies.length > 1 ? replies.shift() : replies[0]) as Reply;
  response.writeHead(status, headers).end(body);
});
afterAll(api.close);

const parameters = ["page", "per_page", "q"].map((name) => ({ name, in: "query", schema: { type: "string" } }));
const paths = {
  "/a": { get: { operationId: "list", parameters }, post: { operationId: "add" } },
  "/b": { get: { operationId: "show", "x-gptserve": { widget: "view" } } },
};
const cwd = folder({
  "api.json": JSON.stringify({ openapi: "3.0.3", info: { title: "t" }, servers: [{ url: api.url }], paths }),
  "widgets/view.tsx": "export default function View() { return <p>view</p>; }",
});
const client = await connect((await serve(["api.json", "--max-reply-bytes", "2000"], { cwd })).url);
const JSON_TYPE = { "content-type": "application/json" };
const rows = `[${Array.from({ length: 500 }, (_, n) => `{"id":9007199254740993,"n":${n}}`)}]`;

function answer(name: string, ...given: Reply[]) {
  replies = given;
  api.requests.length = 0;
  return call(client, name);
}

test("text is decoded by its charset, and bytes arrive intact", async () => {
  const latin = Buffer.from("café", "latin1");
  expect((await answer("list", [200, { "content-type": "text/plain; charset=iso-8859-1" }, latin])).text).toBe("café");
  const bytes = Buffer.alloc(5000, 0x89);
  const data = bytes.toString("base64");
  const image = await answer("list", [200, { "content-type": "image/png" }, bytes]);
  expect(image.content).toEqual([{ type: "image", mimeType: "image/png", data }]);
  const file = await answer("list", [200, { "content-type": "application/pdf" }, bytes]);
  expect(file.content).toMatchObject([{ resource: { mimeType: "application/pdf", blob: data } }]);
});

test("an idempotent call is sent again when the API is busy", async () => {
  const result = await answer("list", [429, { "retry-after": "0" }, ""], [503, {}, ""], [200, {}, "done"]);
  expect([result.text, api.requests.length]).toEqual(["done", 3]);
});

test.each([
  ["list", 404, "0", 1, "HTTP 404:\nwhy"],
  ["list", 503, "0", 3, "HTTP 503:\nwhy"],
  ["add", 503, "0", 1, "HTTP 503:\nwhy"],
  ["list", 429, "3600", 1, "HTTP 429 (try again in 3600 s):\nwhy"],
])("%s with status %i and Retry-After %s fails after %i requests", async (name, status, wait, count, text) => {
  const result = await answer(name, [status, { "retry-after": wait }, "why"]);
  expect(result).toMatchObject({ isError: true, text: expect.stringContaining(text) });
  expect(api.requests).toHaveLength(count);
});

test("a long list is cut at whole items and says how to page", async () => {
  const link = `<${api.url}/a?page=9>; rel="last", <${api.url}/a?page=2&key=hush>; rel="next"`;
  const result = await answer("list", [200, { ...JSON_TYPE, link }, rows]);
  const { items, gptserve_truncated: note } = JSON.parse(result.content[0].text);
  expect(items.length).toBeGreaterThan(40);
  expect(items).toEqual(JSON.parse(rows).slice(0, items.length));
  expect(note).toMatch(new RegExp(`first ${items.length} of 500 items.*gptserve_result`));
  expect(result.structuredContent.gptserve_reply).toEqual({ next: { page: "2" }, last: { page: "9" } });
  expect(JSON.stringify(result)).not.toContain("hush");
  expect(result.text).toContain('"id":9007199254740993');
  expect(result.structuredContent).toHaveProperty("items.length", items.length);
  expect(result._meta?.["gptserve/whole"]).toBeUndefined();
});

test("lists are cut before strings, and plain text gets a note", async () => {
  const about = "x".repeat(900);
  const { text } = await answer("list", [200, JSON_TYPE, `{"data":{"rows":${rows}},"about":"${about}","tags":[1]}`]);
  expect(JSON.parse(text)).toMatchObject({
    about,
    tags: [1],
    gptserve_truncated: expect.stringContaining("$.data.rows"),
  });
  expect((await answer("list", [200, {}, "é".repeat(5000)])).text).toMatch(/^é+\n\n\[This reply .* was cut/);
});

test("a widget and the owner get the whole reply", async () => {
  const result = await answer("show", [200, JSON_TYPE, rows]);
  expect(result.text).toContain("gptserve_truncated");
  expect(toToolResult(result).output?.items).toHaveLength(500);
  const run = await cli(["run", "--max-reply-bytes", "2000", "--sub-tool", "list", "api.json", "{}"], { cwd });
  expect(run.stdout.trim(), run.stderr).toBe(rows);
});

test("any JSON stays valid and within the budget", () => {
  const operation = { parameters: [] } as unknown as Operation;
  const part = fc.oneof(fc.jsonValue(), fc.string({ unit: "binary", size: "large" }));
  const values = fc.oneof(fc.array(part, { size: "medium" }), fc.dictionary(fc.string(), part, { size: "medium" }));
  const holds = fc.property(values, fc.integer({ min: 600, max: 3000 }), (value, maxReplyBytes) => {
    const { text } = withinBudget(JSON.stringify(value), operation, { ...DEFAULT_LIMITS, maxReplyBytes });
    expect(JSON.parse(text)).toBeTypeOf("object");
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(maxReplyBytes);
  });
  fc.assert(holds, { seed: 1, numRuns: 60 });
});
