// Documents as Go's generators write them: fields by the alphabet, no body marked required, errors in a sentence.
import { afterAll, beforeEach, expect, test } from "vitest";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { eventually, numbered, openApp, serveApp, writesTo } from "./driver.js";

const tasks = numbered("Task", 14).map((title, index) => ({
  id: index + 1,
  title,
  state: "open",
  ...(index === 1 && { sprint: 7, description: "Soon" }),
  html_url: `https://example.com/tasks/${index + 1}`,
  closed_at: "0001-01-01T00:00:00Z",
}));
let refusal: object | undefined;
const api = await mockApi(({ method, url }, response) => {
  if (method !== "GET") return sendJson(response, refusal ?? { ...tasks[1], description: "" }, refusal ? 422 : 200);
  const path = url.split("?")[0];
  const sprint = { id: 7, title: "Spring" };
  const found = {
    "/tasks": tasks,
    "/tasks/1": tasks[0],
    "/tasks/2": tasks[1],
    "/sprints": [sprint],
    "/sprints/7": sprint,
  }[path];
  sendJson(response, found ?? { message: "not found" }, found ? 200 : 404);
});
afterAll(() => api.close());
beforeEach(() => {
  refusal = undefined;
  api.requests.length = 0;
});

const [text, integer] = [{ type: "string" }, { type: "integer" }];
const json = (schema) => ({ content: { "application/json": { schema } } });
const gives = (operationId, schema, more = {}) => ({
  operationId,
  responses: { 200: { description: "OK", ...json(schema) } },
  ...more,
});
const record = { type: "object", properties: { id: integer, title: text } };
const list = { type: "array", items: record };
const inPath = (name) => ({ name, in: "path", required: true, schema: integer });
const flags = Object.fromEntries([..."abcdefghij"].map((letter) => [`allow_${letter}`, { type: "boolean" }]));
const properties = { ...flags, description: text, sprint: integer, title: text };
const client = await serveApp({
  openapi: "3.0.3",
  info: { title: "Tasks", version: "1" },
  servers: [{ url: api.url }],
  paths: {
    "/sprints": { get: gives("listSprints", list) },
    "/sprints/{id}": { parameters: [inPath("id")], get: gives("getSprint", record) },
    "/tasks": {
      get: gives("listTasks", list, { parameters: [{ name: "sprints", in: "query", schema: text }] }),
      post: gives("createTask", record, { requestBody: json({ type: "object", required: ["title"], properties }) }),
    },
    "/tasks/{id}": {
      parameters: [inPath("id")],
      get: gives("getTask", record),
      patch: gives("editTask", record, { requestBody: json({ type: "object", properties }) }),
    },
  },
});

test("New asks for a required field, although the body is not marked required", async () => {
  const app = await openApp({ client, tool: "listTasks" });
  await app.press("New");
  await app.press("Save");
  await app.sees("Fill this in.");
  expect(writesTo(api)).toEqual([]);
});

test("Edit leads with the title, and shows there an error that only a sentence ties to it", async () => {
  const app = await openApp({ client, tool: "getTask", input: { id: 1 } });
  await app.press("Edit");
  await app.field("Title").waitFor();
  expect((await app.frame.locator("label").allInnerTexts()).slice(0, 2)).toEqual(["Title", "Description"]);
  const isBlamed = async () => (await app.field("Title").getAttribute("aria-invalid")) === "true";
  for (const [message, shown, blamed] of [
    ["[Title]: MaxSize", "MaxSize.", true],
    [["title should be shorter"], "Title should be shorter.", true],
    ['"title" is taken', '"title" is taken.', true],
    ["Quota: used up", "Quota: used up.", false],
  ] as const) {
    refusal = { statusCode: 422, message };
    await app.field("Title").fill(shown);
    await app.press("Save");
    await app.frame.locator("p", { hasText: shown }).waitFor();
    await eventually(isBlamed).toBe(blamed);
  }
});

test("a field that the API would not empty is named", async () => {
  const app = await openApp({ client, tool: "getTask", input: { id: 2 } });
  await app.press("Edit");
  await app.field("Description").fill("");
  await app.field("Sprint").fill("");
  await app.press("Save");
  await app.sees(/^The API did not empty: Sprint$/);
  expect(writesTo(api)).toEqual([["PATCH", "/tasks/2", { description: "", sprint: null }]]);
});

test("a nested list starts short, and its New belongs to the record", async () => {
  const app = await openApp({ client, tool: "getSprint", input: { id: 7 } });
  await eventually(app.titles).toEqual(numbered("Task", 10));
  expect(await app.pageToEnd()).toEqual(numbered("Task", 14));
  await app.press("New");
  await app.field("Title").fill("Plan");
  await app.press("Save");
  await app.isAt("Spring");
  expect(writesTo(api)).toEqual([["POST", "/tasks", { title: "Plan", sprint: 7 }]]);
});

test("a list has no column of addresses, and a time that was never set is not shown", async () => {
  const app = await openApp({ client, tool: "listTasks" });
  await app.button("Task 1").waitFor();
  expect(await app.frame.getByRole("columnheader").allInnerTexts()).toEqual([
    "ID",
    "Title",
    "State",
    "Sprint",
    "Description",
  ]);
  await app.press("Task 1");
  await app.button("Edit").waitFor();
  expect(await app.frame.locator("dt").allInnerTexts()).toEqual(["ID", "State", "HTML URL"]);
});

test("an error does not repeat its heading", async () => {
  const app = await openApp({ client, tool: "getTask", input: { id: 99 } });
  await app.button("Try again").waitFor();
  expect(await app.frame.getByText(/^not found$/i).count()).toBe(1);
});

test("a list does not offer an outdated tool for what its rows' pages do", async () => {
  const comment = { type: "object", properties: { id: integer, body: text } };
  const shared = { $ref: "#/components/schemas/Comment" };
  const actionsWith = async (deprecated: boolean) => {
    const own = await serveApp({
      openapi: "3.0.3",
      info: { title: "Tasks", version: "1" },
      servers: [{ url: api.url }],
      components: { schemas: { Comment: comment } },
      paths: {
        "/tasks/{task}/comments": {
          parameters: [inPath("task")],
          get: gives("listComments", { type: "array", items: shared }),
        },
        "/tasks/{task}/comments/{id}": {
          parameters: [inPath("task"), inPath("id")],
          delete: gives("oldDelete", {}, { deprecated }),
        },
        "/comments/{id}": {
          parameters: [inPath("id")],
          get: gives("getComment", shared),
          delete: gives("deleteComment", {}),
        },
      },
    });
    const { structuredContent } = await own.callTool({ name: "gptserve_screen", arguments: { tool: "listComments" } });
    return structuredContent.screen.actions.map(({ tool }) => tool);
  };
  expect(await Promise.all([actionsWith(false), actionsWith(true)])).toEqual([["oldDelete"], []]);
});
