import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { app } from "../../support/app.js";
import { folder } from "../../support/files.js";
import { githubDocument } from "../../support/github.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { appTools, call, connect, post, serve } from "../../support/serve.js";

const ROW = { id: 1, title: "First", user: { login: "a", bio: "x".repeat(1000) } };
const api = await mockApi(({ url }, response) =>
  sendJson(response, { total: 500, items: Array(url.includes("many") ? 500 : 1).fill(ROW) }),
);
afterAll(api.close);
const NOTES = `openapi: 3.0.0
info: {title: Note box}
servers: [{url: "${api.url}"}]
paths:
  /notes:
    get: {operationId: notes/list, summary: List notes, parameters: [{name: q, in: query, schema: {type: string}}]}
    post: {operationId: addNote, summary: Create a note}
    put: {operationId: hidden, x-gptserve: {expose: false}}
    delete: {operationId: wipe, x-gptserve: {expose: app}}
`;

describe("search mode", () => {
  let client: Awaited<ReturnType<typeof connect>>;
  beforeAll(async () => {
    client = await connect((await serve([folder({ "api.yaml": NOTES }), "--openapi-mode", "search"])).url);
  });

  test("finds, describes and calls", async () => {
    const { results } = (await call(client, "gptserve_search_operations", { query: "add a new note" }))
      .structuredContent;
    expect(results[0]).toMatchObject({ operation: "addNote", callWith: "gptserve_write_operation" });
    const described = (await call(client, "gptserve_describe_operation", { operation: "notes/list" }))
      .structuredContent;
    expect(described).toMatchObject({
      operation: "notes_list",
      inputSchema: { properties: { q: { type: "string" } } },
    });
    await call(client, "gptserve_write_operation", { operation: "addNote" });
    expect(api.last().method).toBe("POST");
  });

  test("fields are chosen before the reply is cut", async () => {
    for (const fields of [
      ["title", "user.login"],
      ["items.title", "items[].user.login"],
    ]) {
      const result = await call(client, "gptserve_read_operation", {
        operation: "notes_list",
        arguments: { q: "many" },
        fields,
      });
      expect(result.structuredContent).toEqual({ items: Array(500).fill({ title: "First", user: { login: "a" } }) });
    }
  });

  test("reading cannot write, nothing hidden is reached, and arguments are checked", async () => {
    const tools = await appTools(client);
    expect(tools.map(({ name, annotations }) => [name.replace("gptserve_", ""), annotations.readOnlyHint])).toEqual([
      ["wipe", false],
      ["search_operations", true],
      ["describe_operation", true],
      ["read_operation", true],
      ["write_operation", false],
    ]);
    const sent = api.requests.length;
    expect((await call(client, "gptserve_read_operation", { operation: "addNote" })).text).toContain(
      "gptserve_write_operation",
    );
    for (const operation of ["hidden", "wipe"])
      expect((await call(client, "gptserve_write_operation", { operation })).isError).toBe(true);
    expect(
      (await call(client, "gptserve_read_operation", { operation: "notes_list", arguments: { q: 1 } })).text,
    ).toContain('"q" must be string');
    expect(api.requests).toHaveLength(sent);
  });
});

test("a large catalog gets a warning that names search mode", async () => {
  expect((await serve([folder({ "api.yaml": NOTES }), "--max-advised-tools", "2"])).log()).toMatch(
    /warning: 3 tools.*--openapi-mode search/,
  );
});

test("GitHub's API in search mode is small, and everyday requests find their operation", async () => {
  const { url } = await serve([githubDocument(), "--openapi-mode", "search", "--base-url", api.url]);
  expect((await (await post(url, { method: "tools/list" })).text()).length).toBeLessThan(5000);
  const client = await connect(url);
  const rows = readFileSync(new URL("fixtures/github-requests.tsv", import.meta.url), "utf8")
    .trim()
    .split("\n")
    .slice(1);
  const missed: string[] = [];
  for (const [query, operation] of rows.map((row) => row.split("\t"))) {
    const wanted = (await call(client, "gptserve_describe_operation", { operation })).structuredContent.operation;
    const { results } = (await call(client, "gptserve_search_operations", { query, limit: 5 })).structuredContent;
    if (!results.some((result) => result.operation === wanted)) missed.push(query);
  }
  expect(rows).toHaveLength(50);
  expect(missed.length, missed.join("; ")).toBeLessThanOrEqual(6);
});

describe("in a .gpt file", () => {
  const functions = (request) => request.tools.map((tool) => tool.function.name);

  test("operations are chosen by name or glob", async () => {
    const { run, model } = await app(
      "Tools: addNote from api.yaml, notes* from api.yaml\ngo",
      [[{ name: "notesList", arguments: { q: "a b" } }], "ok"],
      { "api.yaml": NOTES },
    );
    await run();
    expect(functions(model.requests[0])).toEqual(["addNote", "notesList"]);
    expect(api.last().url).toBe("/notes?q=a%20b");
  });

  test("three-tool mode lists, describes and runs only what the reference selects", async () => {
    const calls = [
      { name: "listOperationsNoteBox" },
      { name: "getSchemaNoteBox", arguments: { operation: "notes/list" } },
      { name: "runOperationNoteBox", arguments: { operation: "notes/list", args: '{"q":"three"}' } },
      { name: "runOperationNoteBox", arguments: { operation: "addNote" } },
    ];
    const { run, model } = await app("Tools: notes* from api.yaml\ngo", [calls, "ok"], { "api.yaml": NOTES });
    await run([], { env: { GPTSCRIPT_OPENAPI_REVAMP: "true" } });
    expect(functions(model.requests[0])).toEqual(calls.slice(0, 3).map(({ name }) => name));
    expect(model.requests[1].messages.slice(3).map(({ content }) => content)).toEqual([
      '{"operations":{"notes/list":{"summary":"List notes"}}}',
      expect.stringContaining('"q":'),
      expect.stringContaining('"First"'),
      expect.stringMatching(/^ERROR: there is no operation "addNote"/),
    ]);
    expect(api.last().url).toBe("/notes?q=three");
  });
});
