import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { app } from "../support/app.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";
import { bodyOf, operationOf, read } from "./support.js";

const DESCRIBE = "gptserve_describe_operation";
const api = await mockApi();
afterAll(api.close);

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const text = { type: "string" };
const object = (properties: object, required?: string[], more = {}) => ({
  type: "object",
  properties,
  required,
  ...more,
});
const list = (items: object) => ({ type: "array", items });
const many = (prefix: string, length: number) => Array.from({ length }, (_, index) => `${prefix}${index}`);
const options = (length: number) => Object.fromEntries(many("option", length).map((name) => [name, text]));
const replying = (schema: object) => ({ responses: { 200: { content: { "application/json": { schema } } } } });
const post = (operationId: string, schema: object, more = {}) => ({
  post: { operationId, ...bodyOf(schema), ...more },
});

const schemas = {
  Deployment: object({ ...options(300), spec: object({ template: object({ pod: ref("Pod") }) }, ["template"]) }),
  Pod: object({ ...options(900), containers: list(ref("Container")) }, ["containers"]),
  Container: object(
    {
      name: text,
      image: text,
      privileged: { type: "boolean" },
      "app.io/zone": { type: "string", enum: many("zone-", 700) },
      mounts: { type: "object", additionalProperties: object({ size: { type: "integer" } }) },
    },
    ["name"],
  ),
  Book: object(
    {
      id: { type: "integer", readOnly: true },
      title: text,
      state: { type: "string", enum: ["draft", "sold"] },
      author: object({ name: text, born: { type: "integer" } }),
      shelf: { type: "string", nullable: true },
      pin: { type: "string", writeOnly: true },
      port: { type: "string", format: "int-or-string" },
    },
    ["id", "title", "shelf"],
    { additionalProperties: false },
  ),
  Cat: object({ kind: text, coat: { enum: ["short", "long"] } }, ["coat"]),
  Dog: object({ kind: text, tricks: { type: "integer" } }, ["tricks"]),
};
const PET = {
  oneOf: [ref("Cat"), ref("Dog")],
  discriminator: { propertyName: "kind", mapping: { cat: "Cat", dog: ref("Dog").$ref } },
};
const SMALL = {
  "/books": post("saveBook", ref("Book"), replying(ref("Book"))),
  "/pets": post("addPet", PET),
  "/sizes": post("resize", object({ size: { anyOf: [{ const: "s" }, { const: "m" }, { type: "null" }] } })),
  "/shelves": { get: { operationId: "listBooks", ...replying(object({ total: text, rows: list(ref("Book")) })) } },
};
const documentOf = (paths: object) =>
  JSON.stringify({ openapi: "3.0.3", servers: [{ url: api.url }], paths, components: { schemas } });
const LARGE = { "/a": post("deploy", ref("Deployment")), "/b": post("deploySafely", ref("Deployment")) };
const CONTAINERS = "requestBodyContent.spec.template.pod.containers";
const SETTINGS = `
sources: [api.json]
tools:
  deploySafely:
    hide: [spec.template.pod.containers.privileged, spec.template.pod.option899]
    defaults: { spec.template.pod.containers.image: base }
  listBooks: { fields: [title, author.name] }
`;

describe.each(["tools", "search"])("in %s mode", (mode) => {
  let client: Awaited<ReturnType<typeof connect>>;
  beforeAll(async () => {
    const dir = folder({ "api.json": documentOf({ ...SMALL, ...LARGE }), "gptserve.yaml": SETTINGS });
    client = await connect((await serve([dir, "--openapi-mode", mode])).url);
  });
  const lookUp = (operation: string, path?: string) => call(client, DESCRIBE, { operation, path });
  const found = async (operation: string, path?: string) => (await lookUp(operation, path)).structuredContent;
  const send = (operation: string, requestBodyContent: unknown) =>
    mode === "tools"
      ? call(client, operation, { requestBodyContent })
      : call(client, "gptserve_write_operation", { operation, arguments: { requestBodyContent } });
  const refusal = async (operation: string, body: unknown) => {
    const result = await send(operation, body);
    expect(result.isError).toBe(true);
    return result.text.replace(/^.*?": /, "").replaceAll("requestBodyContent.", "");
  };

  test("a deep required field outlasts near optional ones", async () => {
    const body = (await found("deploy")).inputSchema.properties.requestBodyContent;
    const { pod } = body.properties.spec.properties.template.properties;
    expect(pod.properties.containers.items.properties).toMatchObject({ name: text, image: text });
    expect(pod.properties.option899).toBeUndefined();
    expect(pod.description).toBe("(cut)");
    expect(body.description).toContain(DESCRIBE);
  });

  test("every field and value that is cut can be looked up", async () => {
    const pod = await found("deploy", "requestBodyContent.spec.template.pod");
    const names = [...Object.keys(pod.schema.properties), ...pod.otherFields];
    expect(names.sort()).toEqual(Object.keys(schemas.Pod.properties).sort());
    expect((await found("deploy", "requestBodyContent.spec.template.pod.option899")).schema).toEqual(text);
    expect((await found("deploy", `${CONTAINERS}.app.io/zone`)).schema.enum).toHaveLength(700);
  });

  test.each([".mounts.size", "[0].mounts.data.size", "[].mounts.*.size", ".0.mounts.size"])(
    "a path passes through lists and maps, as in %s",
    async (rest) => {
      const expected = { path: `${CONTAINERS}.mounts.size`, schema: { type: "integer" } };
      expect(await found("deploy", CONTAINERS + rest)).toMatchObject(expected);
    },
  );

  test("a wrong path is told the names", async () => {
    expect((await lookUp("deploy", `${CONTAINERS}.imag`)).text).toMatch(/nearest name is "image".*name, image/);
    expect((await lookUp("deploy", "spec")).text).toContain("starts with one of: requestBodyContent");
    expect((await lookUp("deploy", "reply")).text).toContain("does not say");
  });

  test("what the owner hid is in no description", async () => {
    expect((await lookUp("deploy", CONTAINERS)).text).toContain("privileged");
    for (const path of [
      undefined,
      "requestBodyContent",
      "requestBodyContent.spec.template.pod",
      CONTAINERS,
      `${CONTAINERS}.x`,
    ])
      expect((await lookUp("deploySafely", path)).text).not.toMatch(/privileged|option899/);
    expect((await lookUp("deploySafely", `${CONTAINERS}.privileged`)).isError).toBe(true);
    expect((await found("deploySafely", `${CONTAINERS}.image`)).schema.default).toBe("base");
  });

  test("a reply's shape is described, and a reply of another shape still passes", async () => {
    const { properties } = (await found("saveBook")).replySchema;
    expect([properties.id, properties.pin]).toEqual([{ type: "integer" }, undefined]);
    expect((await found("saveBook", "reply.author.born")).schema).toEqual({ type: "integer" });
    const row = object({ title: text, author: object({ name: text }) });
    expect((await found("listBooks")).replySchema).toEqual(object({ rows: list(row) }));
    expect((await send("saveBook", { title: "A", shelf: "b" })).isError).toBeFalsy();
  });

  test("a record goes back with its nulls and read-only fields", async () => {
    const record = { id: 7, title: "A", shelf: null, state: null, author: { name: null, born: 1 }, port: 80 };
    expect((await send("saveBook", record)).isError).toBeFalsy();
    expect(JSON.parse(api.last().text)).toEqual(record);
    expect((await send("saveBook", { ...record, port: "25%" })).isError).toBeFalsy();
    expect(await refusal("saveBook", { ...record, title: null })).toBe('"title" must be string');
  });

  test.each([
    ["saveBook", { title: "A", shelf: "", state: "lent" }, '"state" must be one of ["draft","sold"]'],
    ["saveBook", { title: "A", shelf: "", titel: 1 }, expect.stringMatching(/"titel" is not allowed, only .*"title"/)],
    ["resize", { size: "xl" }, '"size" must be one of ["s","m"]'],
    ["addPet", { kind: "fish" }, '"kind" must be one of ["cat","dog"]'],
    ["addPet", { kind: "dog" }, '"tricks" is required'],
    ["addPet", { kind: "cat", coat: "bald", tricks: 1 }, '"coat" must be one of ["short","long"]'],
    ["addPet", {}, '"coat" or "tricks" is required'],
    [
      "deploy",
      { spec: { template: { pod: { containers: [{ name: "a", "app.io/zone": "Zone_699" }] } } } },
      expect.stringMatching(/one of \["zone-0",.* and \d+ more \(the nearest is "zone-699"\)$/),
    ],
  ])("%s refuses %j with what is allowed", async (operation, body, expected) => {
    expect(await refusal(operation, body)).toEqual(expected);
  });

  test("any path gets a schema or a refusal that explains", async () => {
    const step = fc.constantFrom(...CONTAINERS.split("."), "reply", "", "[", "]", "[0]", "__proto__", "constructor");
    const paths = fc.sample(fc.array(step, { maxLength: 4 }), { seed: 1, numRuns: 40 });
    for (const steps of paths) {
      const result = await lookUp("deploy", ["requestBodyContent", ...steps].join("."));
      expect(result.text).toMatch(result.isError ? /has no field/ : /"schema"/);
    }
  });
});

test("an API whose schemas fit gets no tool to look them up", async () => {
  const client = await connect((await serve([folder({ "api.json": documentOf(SMALL) })])).url);
  expect((await appTools(client)).map(({ name }) => name)).toEqual(["saveBook", "addPet", "resize", "listBooks"]);
});

test("a .gpt tool's model can look up what is cut from its operations", async () => {
  const turns = [[{ name: DESCRIBE, arguments: { operation: "deploy", path: `${CONTAINERS}.privileged` } }], "Done."];
  const { model, run } = await app("Tools: ./api.json\n\nDeploy it.", turns, { "api.json": documentOf(LARGE) });
  expect((await run()).stdout).toContain("Done.");
  expect(JSON.parse(model.requests[1].messages.at(-1).content).schema).toEqual({ type: "boolean" });
});

test("one short example is published for each argument", async () => {
  const parameters = [
    { name: "month", in: "query", schema: text, example: 202403 },
    { name: "zone", in: "query", schema: { ...text, example: "eu-3" } },
    { name: "tag", in: "query", schema: text, examples: { long: { value: "x".repeat(500) }, short: { value: "a" } } },
  ];
  const media = { schema: object({ key: { ...text, example: "CD" } }), example: { key: "AB" } };
  const operation = await operationOf({ parameters, requestBody: { content: { "application/json": media } } });
  expect(operation.inputSchema().properties).toEqual({
    month: { ...text, examples: ["202403"] },
    zone: { ...text, examples: ["eu-3"] },
    tag: { ...text, examples: ["a"] },
    requestBodyContent: { ...object({ key: text }), examples: [{ key: "AB" }] },
  });
});

test("an example leaves out a hidden field", async () => {
  const schema = { ...object({ name: text, role: text }), example: { name: "Al", role: "admin" } };
  const paths = { "/u": post("addUser", schema, { "x-gptserve": { hide: ["role"] } }) };
  const [tool] = await appTools(await connect((await serve([folder({ "api.json": documentOf(paths) })])).url));
  expect(tool.inputSchema.properties.requestBodyContent.examples).toEqual([{ name: "Al" }]);
});

test("a parent publishes its subtypes, and one that cannot be read is reported", async () => {
  const discriminator = { propertyName: "kind", mapping: { van: ref("Van").$ref, bus: ref("Gone").$ref } };
  const components = {
    schemas: {
      Vehicle: object({ kind: text }, ["kind"], { discriminator }),
      Van: { allOf: [ref("Vehicle"), object({ payloadKg: { type: "integer" } }, ["payloadKg"])] },
      Bike: { allOf: [ref("Vehicle"), object({ gears: { type: "integer" } })] },
    },
  };
  const { operations, problems } = await read({ paths: { "/v": post("add", ref("Vehicle")) }, components });
  const choices = operations[0].inputSchema().properties.requestBodyContent.anyOf.map((one) => JSON.stringify(one));
  expect(choices[0]).toMatch(/"enum":\["van"\].*payloadKg/);
  expect(choices[1]).toMatch(/"Bike".*gears/);
  expect(problems).toMatchObject([{ severity: "warning", message: expect.stringContaining("Gone") }]);
});

test.each([
  ["Delete a book", "Deletes one book.\n\nIt cannot be undone.", "Deletes one book.\nIt cannot be undone."],
  ["", "Slow. For more details, see [A](/a)\nand [B](/b).", "Slow. For more details, see A\nand B."],
  ["Delete a book", "Needs a key.", "Delete a book\n\nNeeds a key."],
  ["", 'Pages. For more information, see "[Paging](https://a.test)." Use [ids](/ids).', "Pages. Use ids."],
])("the summary %j with %j is said once, without links", async (summary, description, expected) => {
  expect((await operationOf({ summary, description })).description).toBe(expected);
});
