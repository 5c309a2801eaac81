import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder } from "../support/files.js";
import { BRIDGES, type HostOptions, openWidget } from "../support/host/index.js";
import { type MockApi, mockApi, sendJson } from "../support/mock-api.js";
import { connect, serve } from "../support/serve.js";

const ALL = Array.from({ length: 25 }, (_, n) => ({ id: n + 1, title: `Issue ${n + 1}` }));
const TITLES = ALL.map(({ title }) => title);
let issues = ALL;
let isDown = false;
beforeEach(() => {
  [issues, isDown] = [ALL, false];
});

const operation = (operationId: string, name: string, type: string, look: object = { widget: "table" }) => ({
  operationId,
  parameters: [{ name, in: "query", schema: { type } }],
  responses: { 200: { description: "A page" } },
  "x-gptserve": look,
});
const REMOVABLE = {
  widget: "table",
  widgetOptions: { actions: [{ label: "Delete", tool: "remove", arguments: { id: "{id}" } }] },
};
const PATHS = {
  "/pages": { get: operation("pages", "page", "integer") },
  "/offsets": { get: operation("offsets", "offset", "integer", REMOVABLE) },
  "/offsets/{id}": {
    delete: {
      operationId: "remove",
      parameters: [{ name: "id", in: "path", required: true, schema: { type: "integer" } }],
      responses: { 204: { description: "Gone" } },
    },
  },
  "/cursors": { get: operation("cursors", "cursor", "string") },
  "/links": { get: operation("links", "page", "integer") },
  "/searched": { get: operation("searched", "page", "integer", {}) },
  "/deaf": { get: operation("deaf", "page", "integer") },
  "/lists": { get: operation("lists", "page", "integer", { widget: "list" }) },
  "/draws": { post: operation("draw", "page", "integer") },
};

let api: MockApi;
let browser: Browser;
let client: Client;
let app: string;
beforeAll(async () => {
  api = await mockApi(({ method, url }, response) => {
    const { pathname, searchParams } = new URL(url, api.url);
    const number = (name: string, usual: number) => Number(searchParams.get(name) ?? usual);
    if (isDown) return sendJson(response, { message: "The index is being rebuilt" }, 500);
    if (method === "DELETE") {
      issues = issues.filter(({ id }) => pathname !== `/offsets/${id}`);
      return response.writeHead(204).end();
    }
    const page = number("page", 1);
    const items = issues.slice((page - 1) * 10, page * 10);
    const from = number("offset", number("cursor", 0));
    if (pathname === "/deaf") return sendJson(response, issues.slice(0, 10));
    if (pathname === "/offsets")
      return sendJson(response, { data: issues.slice(from, from + 10), meta: { total_count: issues.length } });
    if (pathname === "/cursors") {
      return sendJson(response, {
        results: issues.slice(from, from + 10),
        next_cursor: from < 20 ? `${from + 10}` : null,
      });
    }
    if (pathname !== "/links")
      return sendJson(response, { items, total: issues.length, next_page: page < 3 ? page + 1 : null });
    response.setHeader("x-total-count", issues.length);
    if (page < 3) response.setHeader("link", `<${api.url}/links?page=${page + 1}>; rel="next"`);
    sendJson(response, items);
  });
  const document = {
    openapi: "3.0.3",
    info: { title: "Tracker", version: "1" },
    servers: [{ url: api.url }],
    paths: PATHS,
  };
  app = folder({ "api.json": JSON.stringify(document) });
  browser = await launchBrowser();
  client = await connect((await serve(["api.json"], { cwd: app })).url);
}, 240_000);
afterAll(() => Promise.all([browser?.close(), api?.close()]));

async function open(tool: string, input = {}, options: Partial<HostOptions> = {}) {
  const widget = await openWidget(browser, { client, bridge: "MCP Apps", tool, width: 800, ...options });
  onTestFinished(async () => {
    await widget.page.close();
    expect([...widget.errors, ...widget.violations]).toEqual([]);
  });
  api.requests.length = 0;
  await widget.run(input);
  return {
    ...widget,
    sees: (text: string) => widget.frame.getByText(text).waitFor(),
    button: (name: string) => widget.frame.getByRole("button", { name, exact: true }),
    titles: () => widget.frame.locator('td[data-part="title"], h2').allInnerTexts(),
  };
}
const asked = () => api.requests.map(({ url }) => url);

test.each([
  ["pages", "25", ["", "?page=2", "?page=3"], BRIDGES[0]],
  ["offsets", "25", ["", "?offset=10", "?offset=20"], BRIDGES[1]],
  ["cursors", "many", ["", "?cursor=10", "?cursor=20"], BRIDGES[0]],
  ["links", "25", ["", "?page=2", "?page=3"], BRIDGES[1]],
])("a table reaches every row by %s", async (tool, total, queries, bridge) => {
  const { sees, button, titles } = await open(tool, {}, { bridge });
  const seen = [];
  for (const status of [`1–10 of ${total}`, `11–20 of ${total}`, "21–25 of 25"]) {
    if (seen.length > 0) await button("Next").press("Enter");
    await sees(status);
    seen.push(...(await titles()));
  }
  expect(seen).toEqual(TITLES);
  expect(await button("Next").isDisabled()).toBe(true);
  await button("Previous").click();
  await sees("11–20 of 25");
  expect(asked()).toEqual(queries.map((query) => `/${tool}${query}`));
});

test("a list grows to every row", async () => {
  const { sees, button, titles } = await open("lists");
  for (const count of [8, 16, 24]) {
    await sees(`${count} of 25`);
    await button("Show more").click();
  }
  await sees("25 of 25");
  expect(await titles()).toEqual(TITLES);
});

test("in search mode, the next page goes through the executor", async () => {
  const server = await serve(["api.json", "--openapi-mode", "search", "--default-widget", "table"], { cwd: app });
  const searching = await connect(server.url);
  onTestFinished(() => searching.close());
  const { sees, button } = await open("gptserve_read_operation", { operation: "searched" }, { client: searching });
  await button("Next").click();
  await sees("11–20 of 25");
});

test("a table that opens on a later page claims no range, and leads to the first", async () => {
  const { sees, button, titles } = await open("pages", { page: 3 });
  await sees("5 of 25");
  expect(await button("Next").count()).toBe(0);
  await button("First page").click();
  await sees("1–10 of 25");
  expect(await titles()).toEqual(TITLES.slice(0, 10));
});

test("a filter says that it covers only what is loaded, and can load the rest", async () => {
  const { frame, sees, button, titles } = await open("pages");
  await frame.getByRole("searchbox").fill("issue 23");
  await sees("only the 10 rows loaded so far");
  await button("Load more").click();
  await expect.poll(titles, { timeout: 20_000 }).toEqual(["Issue 23"]);
  await frame.getByText("loaded so far").waitFor({ state: "detached" });
});

test("a page that fails says why, keeps the rows, and can be tried again", async () => {
  const { sees, button, titles } = await open("pages");
  isDown = true;
  await button("Next").click();
  await sees("The index is being rebuilt");
  expect(await titles()).toEqual(TITLES.slice(0, 10));
  isDown = false;
  await button("Next").click();
  await sees("11–20 of 25");
});

test("an API that ignores the page's number gives no row twice", async () => {
  const { sees, button } = await open("deaf");
  await button("Next").click();
  await sees("1–10 of 10");
  expect(asked()).toHaveLength(2);
});

test("no row is skipped after one is deleted", async () => {
  const { frame, sees, button, titles } = await open("offsets");
  await button("Delete: Issue 2").click();
  await frame.getByRole("alertdialog").getByRole("button", { name: "Delete" }).click();
  await sees("1–10 of 24");
  const first = await titles();
  await button("Next").click();
  await sees("11–20 of 24");
  expect([...first, ...(await titles())]).toEqual(TITLES.filter((title) => title !== "Issue 2").slice(0, 20));
});

test.each([
  ["a tool that may change something", "draw", {}],
  ["a host that drops _meta", "pages", { dropMeta: true }],
])("with %s, a table has the true total and calls nothing", async (_, tool, options) => {
  const { sees, button } = await open(tool, {}, options);
  await sees("1–10 of 25");
  await sees("Ask in the chat for the rest.");
  expect(await button("Next").count()).toBe(0);
});

test("a basket's total is not its number of rows", async () => {
  const { sees, sendResult } = await open("draw");
  const items = [
    { name: "Chair", price: 40, quantity: 2 },
    { name: "Lamp", price: 25, quantity: 1 },
  ];
  await sendResult({ content: [], structuredContent: { items, total: 105 } });
  await sees("1–2 of 2");
});
