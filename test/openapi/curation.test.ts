import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";

const PERSON = { id: 1, salary: "PRIVATE", team: { name: "Maps", budget: "PRIVATE" } };
const KEPT = { id: 1, team: { name: "Maps" } };
const api = await mockApi(({ url }, response) => {
  const shape = /shape=(\w+)/.exec(url)?.[1];
  if (shape === "list") sendJson(response, [PERSON]);
  else if (shape === "wrapped") sendJson(response, { rows: [PERSON], notes: ["PRIVATE"], owner: "PRIVATE" });
  else if (shape === "long") sendJson(response, Array(5000).fill(PERSON));
  else if (shape === "refusal") sendJson(response, { message: "Taken", current: PERSON }, 409);
  else if (shape === "csv") response.writeHead(200, { "content-type": "text/csv" }).end("id,salary\n1,PRIVATE");
  else sendJson(response, PERSON);
});
afterAll(api.close);

const DOCUMENT = `openapi: 3.0.3
info: { title: Staff }
servers: [{ url: "${api.url}" }]
paths:
  /people:
    get:
      operationId: list_people_people_get
      summary: List
      parameters:
        - { name: shape, in: query, schema: { type: string } }
        - { name: debug, in: query, schema: { type: boolean } }
        - { name: limit, in: query, required: true, schema: { type: integer } }
        - { name: org, in: query, required: true, schema: { type: string } }
        - { name: filter, in: query, schema: { type: object } }
    post:
      operationId: addPerson
      x-gptserve: { name: hire, hide: [role, team.budget], defaults: { role: member, team: { name: Maps } } }
      requestBody: { content: { application/json: { schema: { $ref: "#/components/schemas/Person" } } } }
    put:
      operationId: replacePerson
      requestBody: { content: { application/json: { schema: { $ref: "#/components/schemas/Person" } } } }
  /files/{path}:
    put:
      operationId: save
      parameters:
        - { name: path, in: path, required: true, schema: { type: string } }
        - { name: X-Note, in: header, schema: { type: integer } }
      requestBody:
        content:
          application/json: { schema: { type: object, properties: { content: { type: string }, owner: { type: string } } } }
  /photos:
    post:
      operationId: addPhoto
      x-gptserve: { hide: [badge, requestBodyContent.stamp] }
      requestBody:
        content:
          multipart/form-data:
            schema: { properties: { photo: &file { type: string, format: binary }, badge: *file, stamp: *file } }
components:
  schemas:
    Person:
      type: object
      required: [name, role]
      properties:
        name: { type: string }
        role: { type: string }
        team: { type: object, properties: { name: { type: string }, budget: { type: integer } } }
`;
const SETTINGS = `sources: [api.yaml]
tools:
  list_people_people_get:
    name: people
    description: Finds colleagues.
    hide: [debug, org]
    defaults: { limit: 20, org: 42 }
    fields: [id, team.name]
  save: { validate: false, hide: [owner] }
  replacePerson: { contentType: application/vnd.staff+json }
`;
const cwd = folder({ "api.yaml": DOCUMENT, "gptserve.yaml": SETTINGS });

describe.each(["tools", "search"])("in %s mode", async (mode) => {
  const server = await serve(["--openapi-mode", mode, "--max-reply-bytes", "20KB"], { cwd });
  const client = await connect(server.url);
  const use = (operation: string, args = {}, more = {}) =>
    mode === "tools"
      ? call(client, operation, args)
      : call(client, "gptserve_write_operation", { operation, arguments: args, ...more });
  const definition = async (operation: string) =>
    mode === "tools"
      ? (await appTools(client)).find(({ name }) => name === operation)
      : JSON.parse((await call(client, "gptserve_describe_operation", { operation })).text);
  const refusal = async (operation: string, args: object) => {
    const before = api.requests.length;
    const { isError, text } = await use(operation, args);
    expect({ isError, sent: api.requests.length - before }, JSON.stringify(args)).toEqual({ isError: true, sent: 0 });
    return text;
  };

  test("an operation has the owner's name, description and arguments", async () => {
    expect(server.log()).not.toMatch(/^(warning|error)/m);
    const { description, inputSchema } = await definition("people");
    expect(description).toBe("Finds colleagues.");
    expect(Object.keys(inputSchema.properties)).toEqual(["shape", "limit", "filter"]);
    expect(inputSchema.properties.limit.default).toBe(20);
    expect(inputSchema.required).toBeUndefined();
    expect(JSON.stringify((await definition("hire")).inputSchema)).not.toMatch(/role|budget/);
    const { properties } = (await definition("addPhoto")).inputSchema;
    expect(Object.keys(properties)).toEqual(["requestBodyContent", "photo"]);
    expect(Object.keys(properties.requestBodyContent.properties)).toEqual(["photo"]);
    expect(JSON.stringify((await definition("replacePerson")).inputSchema)).toMatch(/role.*budget/);
  });

  test.runIf(mode === "search")("a search finds the owner's words, and `fields` cannot widen the reply", async () => {
    const { text } = await call(client, "gptserve_search_operations", { query: "colleagues" });
    expect(JSON.parse(text).results[0]).toMatchObject({ operation: "people", summary: "Finds colleagues." });
    const { content } = await use("people", {}, { fields: ["id", "salary"] });
    expect(content[0].text).toBe('{"id":1}');
  });

  test.runIf(mode === "search").each([
    ["one", ["id", "taem.name"], 'No field here is named "taem.name". The nearest is "team.name".'],
    ["list", ["name"], 'No field here is named "name". The nearest is "team.name".'],
    ["wrapped", ["id", "team.budget"], 'No field here is named "team.budget". The nearest is "team.name".'],
    ["wrapped", ["id", "team.name"], undefined],
    ["wrapped", ["rows[].id"], undefined],
  ])("a field that the reply lacks is named: %s, %j", async (shape, fields, note) => {
    const { structuredContent } = await use("people", { shape }, { fields });
    expect(structuredContent.gptserve_reply?.unknownFields).toBe(note);
  });

  test("defaults fill what a call leaves out", async () => {
    await use("people");
    expect(api.last().url).toBe("/people?limit=20&org=42");
    await use("people", { limit: 5 });
    expect(api.last().url).toBe("/people?limit=5&org=42");
    await use("hire", { requestBodyContent: { name: "Ada" } });
    expect(JSON.parse(api.last().text)).toEqual({ name: "Ada", role: "member", team: { name: "Maps" } });
  });

  test.each([
    ["people", { debug: true }, "debug"],
    ["people", { org: "7" }, "org"],
    ["people", { filter: { org: "7" } }, "org"],
    ["hire", { requestBodyContent: { name: "Ada", role: "admin" } }, "role"],
    ["hire", { requestBodyContent: { name: "Ada", Role: "admin" } }, "role"],
    ["hire", { requestBodyContent: '{"name": "Ada", "role": "admin"}' }, "role"],
    ["hire", { requestBodyContent: { name: "Ada", team: { budget: 9 } } }, "budget"],
    ["addPhoto", { requestBodyContent: { badge: "aGk=" } }, "badge"],
    ["addPhoto", { stamp: { download_url: api.url, file_id: "1" } }, "stamp"],
    ["save", { path: "a", requestBodyContent: { owner: "root" } }, "owner"],
    ["save", { path: "a", requestBodyContent: [{ op: "add", path: "/owner", value: "root" }] }, "owner"],
  ])("%s refuses the hidden argument in %j", async (operation, args, name) => {
    expect(await refusal(operation, args)).toContain(name);
  });

  test("no body sets a hidden field", async () => {
    const key = fc.constantFrom("name", "role", "ROLE", "team", "budget", "team.budget", "team[budget]");
    const leaf = fc.constantFrom("x", 9, null);
    const body = fc.dictionary(key, fc.oneof(leaf, fc.dictionary(key, leaf)), { maxKeys: 2 });
    const before = api.requests.length;
    for (const given of fc.sample(body, { seed: 1, numRuns: 60 })) {
      await use("hire", { requestBodyContent: { ...given, name: "Ada" } });
    }
    const sent = api.requests.slice(before).map(({ text }) => JSON.parse(text));
    expect(sent.length).toBeGreaterThan(5);
    for (const { role, team, ...others } of sent) {
      expect(role).toBe("member");
      expect(team?.budget).toBeUndefined();
      expect(Object.keys(others).join()).not.toMatch(/role|team/i);
    }
  });

  test("a reply has only the owner's fields, whatever its shape", async () => {
    const reply = async (shape: string) => {
      const result = await use("people", { shape });
      expect(JSON.stringify(result)).not.toContain("PRIVATE");
      return result;
    };
    expect((await reply("one")).structuredContent).toEqual(KEPT);
    expect((await reply("list")).structuredContent).toEqual({ items: [KEPT] });
    expect((await reply("wrapped")).structuredContent).toEqual({ rows: [KEPT] });
    expect((await reply("long")).text).toContain("gptserve_truncated");
    expect(await reply("refusal")).toMatchObject({ isError: true, text: expect.stringContaining("Taken") });
    expect((await reply("csv")).text).toContain("withheld");
  });

  test("the rest of a cut reply has only the owner's fields", async () => {
    const { gptserve_more } = (await use("people", { shape: "long" })).structuredContent;
    const rest = await call(client, "gptserve_result", { ...gptserve_more, fields: ["id", "salary"] });
    expect(rest.structuredContent.items[0]).toEqual({ id: 1 });
  });

  test("without validation, a value that the document forbids is sent", async () => {
    const notebook = { content: { cells: [] } };
    for (const requestBodyContent of [notebook, JSON.stringify(notebook)]) {
      expect((await use("save", { path: "a.ipynb", requestBodyContent })).isError).toBeFalsy();
      expect(JSON.parse(api.last().text)).toEqual(notebook);
    }
  });

  test.each([
    [{ path: ".." }, "segment"],
    [{ path: ["a/../b"] }, "segment"],
    [{ path: "" }, "path"],
    [{}, "path"],
    [{ path: "a", "X-Note": "1\r\nX-Admin: 1" }, "line break"],
    [{ path: "a", Host: "elsewhere" }, "Host"],
  ])("without validation, %j is still refused", async (args, reason) => {
    expect(await refusal("save", args)).toContain(reason);
  });

  test("the body has the owner's content type", async () => {
    await use("replacePerson", { requestBodyContent: { name: "Ada", role: "member" } });
    expect(api.last().headers["content-type"]).toBe("application/vnd.staff+json");
    expect(JSON.parse(api.last().text)).toEqual({ name: "Ada", role: "member" });
  });
});

test("`run` is bound by curation too", async () => {
  const args = ["run", "--quiet", "--sub-tool", "people", "api.yaml"];
  expect(JSON.parse((await cli([...args, "{}"], { cwd })).stdout)).toEqual(KEPT);
  expect(await cli([...args, '{"debug": true}'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("debug"),
  });
});

test("filters and references take a renamed operation's old name or its new one", async () => {
  const dir = folder({
    "api.yaml": DOCUMENT,
    "gptserve.yaml": SETTINGS,
    "ask.gpt": "Name: ask\nTools: list_people_people_get from api.yaml, hire from api.yaml\n#!sys.echo\nHello",
  });
  const server = await serve([".", "--only", "ask", "--only", "addPerson", "--only", "people"], { cwd: dir });
  const names = (await appTools(await connect(server.url))).map(({ name }) => name);
  expect(names.filter((name) => !name.startsWith("gptserve_")).sort()).toEqual(["ask", "hire", "people"]);
});

test("a widget's whole reply has only the owner's fields", async () => {
  const dir = folder({
    "api.yaml": DOCUMENT,
    "gptserve.yaml": `${SETTINGS}  people: { widget: staff }\n`,
    "widgets/staff.html": "<p>Staff</p>",
  });
  const result = await call(await connect((await serve([], { cwd: dir })).url), "people", { shape: "long" });
  expect(JSON.stringify(result._meta["gptserve/whole"]).split("Maps")).toHaveLength(5001);
  expect(JSON.stringify(result)).not.toContain("PRIVATE");
});

test("settings that would do nothing are warnings, at start and in check", async () => {
  const settings = `sources:
  api.yaml:
    headers: { X-Key: "\${STAFF_KEY}" }
    auth: { oauth: "\${STAFF_TOKEN}" }
tools:
  sav: { title: Save }
  save:
    validte: false
    hide: [ownr, path]
  "*": { hide: [debug] }
  list_people_people_get:
    defaults: { limit: many }
  greet: { name: hello, fields: [id] }
`;
  const files = {
    "api.yaml": DOCUMENT.replace("name: hire", "nmae: hire"),
    "greet.gpt": "Name: greet\nDescription: Greets.\n#!sys.echo\nHello",
    "gptserve.yaml": settings,
  };
  const options = { cwd: folder(files) };
  const expected = [
    ["gptserve.yaml", 3, "STAFF_KEY, which is not set", "Set it"],
    ["gptserve.yaml", 4, "STAFF_TOKEN, which is not set", "Set it"],
    ["gptserve.yaml", 4, "not a security scheme", "Remove it"],
    ["gptserve.yaml", 6, "matches no tool", '"save"'],
    ["gptserve.yaml", 8, '"validte"', '"validate"'],
    ["gptserve.yaml", 9, '"ownr"', '"owner"'],
    ["gptserve.yaml", 9, '"path" is hidden and has no default', '"defaults"'],
    ["gptserve.yaml", 12, '"many"', "integer"],
    ["gptserve.yaml", 13, "only to OpenAPI operations", ".gpt tool"],
    ["api.yaml", 17, '"nmae"', '"name"'],
  ] as const;
  const server = await serve(["."], options);
  const { findings } = JSON.parse((await cli(["check", ".", "--json"], options)).stdout);
  for (const [file, line, words, way] of expected) {
    const [message, fix] = [expect.stringContaining(words), expect.stringContaining(way)];
    expect(findings).toContainEqual(expect.objectContaining({ severity: "warning", file, line, message, fix }));
    expect(server.log()).toMatch(new RegExp(`^warning: ${file}:${line}: .*${words}`, "m"));
  }
  expect(findings.filter(({ code }) => code === "credential-missing")).toHaveLength(2);
  expect(server.log().match(/^warning/gm)).toHaveLength(expected.length);
  expect((await call(await connect(server.url), "hello")).text).toBe("Hello");
});

test("an operation whose curation cannot be read is not served", async () => {
  const settings = "sources: [api.yaml]\ntools:\n  save:\n    hide: { owner: true }\n";
  const server = await serve([], { cwd: folder({ "api.yaml": DOCUMENT, "gptserve.yaml": settings }) });
  expect(server.log()).toMatch(/gptserve.yaml:4: .*"hide"/);
  const names = (await appTools(await connect(server.url))).map(({ name }) => name);
  expect(names).toEqual(["list_people_people_get", "hire", "replacePerson", "addPhoto"]);
});

test("check names the fields that a reply's schema lacks", async () => {
  const row = { properties: { id: {}, team: { properties: { name: {} } }, extra: { type: "object" } } };
  const gives = (operationId: string, schema?: object) => ({
    get: { operationId, responses: { 200: { description: "", content: { "application/json": { schema } } } } },
  });
  const paths = {
    "/one": gives("one", row),
    "/wrapped": gives("wrapped", {
      properties: { rows: { items: row }, notes: { items: { properties: { by: {} } } } },
    }),
    "/vague": gives("vague"),
    "/a": gives("globA", row),
    "/b": gives("globB", { items: { properties: { size: {} } } }),
  };
  const cwd = folder({
    "api.json": JSON.stringify({ openapi: "3.1.0", servers: [{ url: api.url }], paths }),
    "gptserve.yaml": `sources: [api.json]
tools:
  one: { fields: [id, team.nmae, extra.any] }
  wrapped: { fields: [id, by, taem] }
  vague: { fields: [any] }
  "glob*": { fields: [id, size, idd] }
`,
  });
  const { findings } = JSON.parse((await cli(["check", "--json"], { cwd })).stdout);
  const found = findings.filter(({ code }) => code === "field-unknown");
  expect(found.map(({ line, message, fix }) => [line, message.split('"')[3], fix.split('"')[1]])).toEqual([
    [3, "team.nmae", "team.name"],
    [4, "taem", "rows.team"],
    [6, "idd", "id"],
  ]);
});
