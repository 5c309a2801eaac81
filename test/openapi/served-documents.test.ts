import { expect, onTestFinished, test } from "vitest";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";
import { bodyOf } from "./support.js";

test("a document from a URL, with a relative server, remote references and odd paths", async () => {
  const id = { $ref: "parts/more.json#/id" };
  const files: Record<string, object> = {
    "/specs/api.json": {
      openapi: "3.1.0",
      servers: [{ url: "../{version}", variables: { version: { default: "v2" } } }],
      paths: {
        "/item": { $ref: "parts/more.json#/item" },
        "/whole": { servers: [{ url: "/own" }], get: { $ref: "parts/more.json#/item/get", operationId: "whole" } },
        "/a/{id}:run": { post: { operationId: "colon", parameters: [id] } },
        "/a/{id}#again": { post: { operationId: "hash", parameters: [id] } },
        "/a/{id}?beta=1": { post: { operationId: "query", parameters: [id], description: "See [this](/docs/a)." } },
        "/local": { post: bodyOf({ $ref: `file://${folder({ "s.json": "{}" })}/s.json` }) },
      },
    },
    "/specs/parts/more.json": {
      id: { name: "id", in: "path", schema: { $ref: "text.json" } },
      item: { get: { operationId: "item" } },
    },
    "/specs/parts/text.json": { type: "string", maxLength: 3 },
  };
  const site = await mockApi(({ url }, response) => sendJson(response, files[url] ?? {}));
  onTestFinished(async () => void (await site.close()));
  const { url, log } = await serve([`${site.url}/specs/api.json`], { cwd: folder() });
  const client = await connect(url);
  const tools = await appTools(client);
  expect(tools.at(-1)?.description).toBe("See this.");
  expect(log()).toMatch(/skipped #\/paths\/~1local\/post.*only to http/);
  site.requests.length = 0;
  for (const { name, inputSchema } of tools) await call(client, name, inputSchema.required ? { id: "#?" } : {});
  for (const id of [undefined, ".", "..", "long"]) expect((await call(client, "hash", { id })).isError).toBe(true);
  expect(site.requests.map((request) => request.url)).toEqual([
    "/v2/item",
    "/own/whole",
    "/v2/a/%23%3F:run",
    "/v2/a/%23%3F",
    "/v2/a/%23%3F?beta=1",
  ]);
});

test.each(["properties", "allOf", "anyOf"])(
  "references that double 40 times under %s are served",
  async (keyword) => {
    const level = (index: number) => ({ $ref: `#/levels/${index}` });
    const levels = Array.from({ length: 40 }, (_, index) => {
      const next = level(index + 1);
      return {
        type: "object",
        [keyword]: keyword === "properties" ? { a: next, b: next } : [next, { ...next, type: "object" }],
      };
    });
    const document = {
      openapi: "3.1.0",
      levels: [...levels, { type: "object" }],
      paths: { "/x": { post: bodyOf(level(0)) } },
    };
    const api = await mockApi();
    onTestFinished(async () => void (await api.close()));
    const cwd = folder({ "api.json": JSON.stringify(document) });
    const server = await serve(["api.json", "--base-url", api.url], { cwd });
    onTestFinished(() => server.stop("SIGKILL"));
    const client = await connect(server.url);
    expect(JSON.stringify((await appTools(client))[0]).length).toBeLessThan(16_000);
    await call(client, "post_x", { requestBodyContent: { a: {} } });
    expect(api.last().text).toBe('{"a":{}}');
  },
  20_000,
);

test.each(["// Our API", "```json"])("JSON after the line %s is reported at that line", async (line) => {
  const cwd = folder({ "api.json": `${line}\n{ "openapi": "3.1.0" }` });
  expect((await cli(["serve", "api.json"], { cwd })).stderr).toMatch(/api\.json:1.*not valid JSON/);
});
