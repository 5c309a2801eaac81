import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WIDGET_OPTIONS } from "../../../server/features/check/widget-options/table.js";
import { builtInWidgets } from "../../../server/features/widgets/bundler/built-ins.js";
import { cli } from "../../support/cli.js";
import { folder, repoRoot } from "../../support/files.js";

const json = (schema: object) => ({ content: { "application/json": { schema } } });
const reply = (schema: object) => ({ responses: { 200: { description: "It", ...json(schema) } } });
const object = (properties: object) => ({ type: "object", properties });
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const text = { type: "string" };
const API = JSON.stringify({
  openapi: "3.0.3",
  servers: [{ url: "http://127.0.0.1:1" }],
  paths: {
    "/books": { get: { operationId: "listBooks", ...reply(object({ hits: { type: "array", items: ref("Book") } })) } },
    "/pets": { get: { operationId: "listPets", ...reply({ type: "array", items: ref("Pet") }) } },
    "/notes": { get: { operationId: "listNotes", responses: { 200: { description: "No schema" } } } },
    "/books/{id}": {
      parameters: [{ name: "id", in: "path", required: true, schema: text }],
      get: { operationId: "getBook", ...reply(ref("Book")) },
      delete: { operationId: "deleteBook", responses: { 204: { description: "Gone" } } },
      patch: {
        operationId: "lendBook",
        requestBody: json(object({ borrower: text, term: { type: "string", enum: ["week", "month"] } })),
        ...reply(object({ due: text })),
      },
    },
  },
  components: {
    schemas: {
      Book: {
        allOf: [
          object({ id: text, title: text, "dc.date": text, sequel: ref("Book"), extra: { type: "object" } }),
          object({ author: object({ name: text }), photos: { type: "array", items: object({ url: text }) } }),
        ],
      },
      Pet: { ...object({ kind: text }), discriminator: { propertyName: "kind" } },
      Dog: { allOf: [ref("Pet"), object({ breed: text })] },
    },
  },
});

/** The findings about options, as "PLACE CODE: FIX". */
async function check(files: Record<string, string>, ...flags: string[]) {
  const cwd = folder({ "api.json": API, ...files });
  const { stdout } = await cli(["check", "--json", ...flags], { cwd });
  const findings: Record<string, string>[] = JSON.parse(stdout).findings;
  return findings
    .filter(({ code }) => /^(option|action|field|load)-/.test(`${code}`))
    .map(({ file, line, code, fix }) => `${file}:${line} ${code}: ${fix?.replace("The nearest name is ", "")}`);
}

test("each wrong option, field, tool and argument has its line and the nearest name", async () => {
  const settings = `tools:
  deleteBook: { expose: model }
  listNotes: { expose: false }
  listBooks:
    widget: table
    widgetOptions:
      colums: [title]
      pageSize: 0
      columns:
        - titel
        - author.nme
        - name
      actions:
        - { tool: lendBok, lable: Lend }
        - { tool: deleteBook, arguments: { id: "{idd}" } }
        - { tool: listNotes, when: "!sequl" }
        - tool: lendBook
          arguments: { id: "{id}", ID2: 1, requestBodyContent: { term: weak } }
          ask: [borrower]
          done: "{title} is due {dew}"
        - { label: Nothing }
  getBook: { widget: chart, widgetOptions: { type: lines, items: fotos } }
  lendBook: { widgetOptions: { heading: false } }
`;
  expect(await check({ "gptserve.yaml": settings })).toEqual([
    'gptserve.yaml:7 option-unknown: "columns".',
    "gptserve.yaml:8 option-invalid: It must be a whole number from 1 to 100.",
    'gptserve.yaml:10 field-unknown: "title".',
    'gptserve.yaml:11 field-unknown: "author.name".',
    'gptserve.yaml:12 field-unknown: "author.name".',
    'gptserve.yaml:14 option-unknown: "label".',
    'gptserve.yaml:14 action-tool: "lendBook".',
    'gptserve.yaml:15 field-unknown: "id".',
    'gptserve.yaml:15 action-tool: Remove its "expose: model".',
    'gptserve.yaml:16 field-unknown: "sequel".',
    expect.stringMatching(/^gptserve.yaml:16 action-tool: Serve it/),
    'gptserve.yaml:20 field-unknown: "due".',
    'gptserve.yaml:18 action-argument: "id".',
    'gptserve.yaml:18 action-argument: "week".',
    'gptserve.yaml:19 action-argument: "requestBodyContent.borrower".',
    "gptserve.yaml:21 option-invalid: Name the tool to call.",
    'gptserve.yaml:22 option-invalid: It must be one of bar, line, pie. "line".',
    'gptserve.yaml:22 field-unknown: "photos".',
    'gptserve.yaml:23 option-unknown: Add "widget", or use --default-widget.',
  ]);
});

test("a .gpt tool's options are checked against its outputSchema, and those of an owner's widget not at all", async () => {
  const tool = (name: string, ...metadata: string[]) =>
    `Name: ${name}\n${metadata.map((line) => `Metadata: ${line}\n`).join("")}\n#!sys.echo\n[]\n`;
  const schema = JSON.stringify({ type: "array", items: object({ name: text }) });
  const options = 'widgetOptions: {"title": "nam", "actions": [{"tool": "b", "ask": "why"}]}';
  const files = {
    "a.gpt": tool("a", "widget: list", `outputSchema: ${schema}`, options),
    "b.gpt": tool("b", "widget: map", 'widgetOptions: {"sides": 20}'),
    "widgets/map.html": "<!doctype html><p>Mine</p>",
  };
  expect(await check(files)).toEqual(['a.gpt:4 field-unknown: "name".', "a.gpt:4 action-argument: Remove it."]);
});

test("no field is reported that a reply may have, nor a shared option that suits one tool", async () => {
  const settings = `tools:
  "*Book": { widgetOptions: { fields: [title], subtitle: due } }
  getBook: { widget: detail }
  listNotes: { widgetOptions: { columns: "any, thing" } }
  listPets: { widgetOptions: { columns: [breed] } }
  listBooks:
    widgetOptions:
      columns: [dc.date, sequel.sequel.title, photos.0.url, photos.length, extra.any]
      image: false
      labels: { de: { Save: Speichern } }
      actions: [{ tool: deleteBook, confirm: true, arguments: { id: "{id}" }, done: "{anything}" }]
`;
  expect(await check({ "gptserve.yaml": settings }, "--default-widget", "table")).toEqual([]);
  const fix = expect.stringMatching(/^gptserve.yaml:11 action-tool: Serve it/);
  expect(await check({ "gptserve.yaml": settings }, "--default-widget", "table", "--read-only")).toContainEqual(fix);
});

test.each(["library", "pizza"])("the example %s passes", async (name) => {
  expect(await check({}, join(repoRoot, "examples", name))).toEqual([]);
});

test("the table has every built-in widget, and every option that its code reads", () => {
  for (const { name, dir } of builtInWidgets()) {
    const files = readdirSync(join(dir, name), { recursive: true, encoding: "utf8" });
    const code = files.filter((file) => /\.tsx?$/.test(file)).map((file) => readFileSync(join(dir, name, file)));
    const read = [...code.join().matchAll(/\boptions\.(\w+)\b(?!\()/g)].map(([, option]) => option);
    expect(Object.keys(WIDGET_OPTIONS[name] ?? {}), name).toEqual(expect.arrayContaining(["heading", ...read]));
  }
});

test("a field that `fields` withholds is reported", async () => {
  const settings = "tools:\n  listBooks: { widget: table, fields: [title], widgetOptions: { columns: [title, id] } }";
  expect(await check({ "gptserve.yaml": settings })).toEqual(['gptserve.yaml:2 field-unknown: "title".']);
});

test("an action may call an operation of search mode", async () => {
  const options = JSON.stringify({ actions: [{ tool: "deleteBook", arguments: { idd: "{id}" } }] });
  const files = { "a.gpt": `Name: a\nMetadata: widget: list\nMetadata: widgetOptions: ${options}\n\n#!sys.echo\n[]\n` };
  expect(await check(files, "--openapi-mode", "search")).toEqual(['a.gpt:3 action-argument: "id".']);
});
