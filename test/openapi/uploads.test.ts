import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";

const bytes = Buffer.from([0, 255, 13, 10, 128]);
const api = await mockApi();
const store = await mockApi(({ url }, response) =>
  response.writeHead(url === "/gone" ? 403 : 200).end(url === "/big" ? Buffer.alloc(600) : bytes),
);
afterAll(() => Promise.all([api.close(), store.close()]));

const binary = { type: "string", format: "binary" };
const post = (operationId: string, type: string, schema: object) => ({
  post: { operationId, requestBody: { required: true, content: { [type]: { schema } } } },
});
const properties = { title: { type: "string" }, cover: binary, "pages[]": { type: "array", items: binary } };
const cwd = folder({
  "api.json": JSON.stringify({
    openapi: "3.0.3",
    servers: [{ url: api.url }],
    paths: {
      "/raw": post("raw", "application/octet-stream", binary),
      "/form": post("form", "multipart/form-data", { $ref: "#/components/schemas/Book" }),
    },
    components: { schemas: { Book: { type: "object", properties, required: ["title", "cover"] } } },
  }),
  "take.gpt":
    "Name: take\nParam: doc: A file\nMetadata: param.doc: file\n\n#!/usr/bin/env node\nconsole.log(process.env.DOC)",
});
const workspace = folder({ "report.bin": bytes, "big.bin": Buffer.alloc(1001) });
const outside = folder({ "other.txt": "private" });
symlinkSync(outside, join(workspace, "door"));
const start = async (...flags: string[]) =>
  connect(
    (await serve(["api.json", "take.gpt", "--workspace", workspace, "--max-upload-bytes", "1000", ...flags], { cwd }))
      .url,
  );
const [client, guarded] = await Promise.all([start("--allow-private-network"), start()]);
const file = (path = "/f", more = {}) => ({ download_url: store.url + path, file_id: "f", ...more });

test("file fields are top-level file arguments, and other fields stay required", async () => {
  const tools = new Map((await client.listTools()).tools.map((tool) => [tool.name, tool]));
  expect(tools.get("form")).toMatchObject({
    _meta: { "openai/fileParams": ["cover", "pages"] },
    inputSchema: { required: ["requestBodyContent"], properties: { requestBodyContent: { required: ["title"] } } },
  });
  expect(tools.get("raw")?.inputSchema.required).toBeUndefined();
});

test.each([
  { file: file() },
  { requestBodyContent: "workspace:report.bin" },
  { requestBodyContent: bytes.toString("base64") },
])("a raw body comes from source %#", async (args) => {
  expect((await call(client, "raw", args)).text).toBe('{"ok":true}');
  expect(api.last().body).toEqual(bytes);
});

test("parts come from the chat and the workspace, and a name stays text", async () => {
  const cover = file("/f", { file_name: 'a";b,\r\nX: é.png', mime_type: "image/png\r\nX: y" });
  await call(client, "form", {
    cover,
    pages: [file()],
    requestBodyContent: { title: "T", "pages[]": ["workspace:report.bin"] },
  });
  const { body, headers, text } = api.last();
  expect(text).toContain('filename="a%22;b,%0D%0AX: é.png"\r\nContent-Type: image/png\r\n\r\n');
  const form = await new Response(new Uint8Array(body), {
    headers: { "content-type": String(headers["content-type"]) },
  }).formData();
  const files = [form.get("cover"), ...form.getAll("pages[]")] as File[];
  expect(await Promise.all(files.map(async (one) => Buffer.from(await one.arrayBuffer())))).toEqual([
    bytes,
    bytes,
    bytes,
  ]);
  expect([form.get("title"), files[1]?.name]).toEqual(["T", "report.bin"]);
});

test.each([
  ["raw", {}, "a file is missing"],
  ["form", { requestBodyContent: { title: "T" } }, '"cover" or "requestBodyContent.cover"'],
  ["raw", { file: file(), requestBodyContent: "AA==" }, "not both"],
  ["raw", { file: file("/gone") }, "HTTP 403"],
  ["form", { cover: file("/big"), pages: [file("/big")], requestBodyContent: { title: "T" } }, "--max-upload-bytes"],
  ["raw", { requestBodyContent: "workspace:big.bin" }, "--max-upload-bytes"],
  ["raw", { requestBodyContent: "workspace:none" }, 'no file "none"'],
  ["raw", { requestBodyContent: "workspace:door/other.txt" }, "outside the workspace"],
  ["raw", { requestBodyContent: `workspace:${outside}/other.txt` }, "outside the workspace"],
])("bad upload %# is refused, and nothing is sent", async (name, args, message) => {
  api.requests.length = 0;
  expect(await call(client, name, args)).toMatchObject({ isError: true, text: expect.stringContaining(message) });
  expect(api.requests).toEqual([]);
});

test("a private download address is refused unless allowed", async () => {
  store.requests.length = 0;
  expect((await call(guarded, "raw", { file: file() })).text).toContain("private");
  expect((await call(guarded, "take", { doc: file() })).text).toContain("private");
  expect(store.requests).toEqual([]);
});

test("a command gets the path of its file, which the caller cannot choose", async () => {
  const { path } = JSON.parse(
    (await call(client, "take", { doc: file("/f", { file_name: "../a b.bin", path: "x" }) })).text,
  );
  expect(path).toMatch(/uploads.\w{16}._a_b\.bin$/);
  expect(readFileSync(path)).toEqual(bytes);
});
