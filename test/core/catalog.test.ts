import { expect, test } from "vitest";
import { folder } from "../support/files.js";
import { appTools, connect, serve } from "../support/serve.js";

async function list(files: Record<string, string>, args = ["."]) {
  const server = await serve(args, { cwd: folder(files) });
  const tools = await appTools(await connect(server.url));
  await server.stop();
  return { tools, names: tools.map(({ name }) => name), log: server.log() };
}

test("names are portable, unique and independent of the order of sources", async () => {
  const files = {
    "a.gpt": `x\n---\nName: get weather!\nx\n---\nName: same\nx\n---\nName: ${"long ".repeat(20)}\nx\n---\nName: a_b\nx\n---\nName: a b\nx`,
    "shop/tool.gpt": "x\n---\nName: same\nx\n---\nName: gptserve_mine\nx",
  };
  const { names } = await list(files, ["a.gpt", "shop"]);
  expect(names).toEqual([
    "a",
    "get_weather_",
    "a_same",
    expect.stringMatching(/^(long_){11}_[\da-f]{8}$/),
    "a_b",
    "a_a_b",
    "shop",
    "shop_same",
    "shop_gptserve_mine",
  ]);
  expect((await list(files, ["shop", "a.gpt"])).names.sort()).toEqual([...names].sort());
});

test("what only supports other tools is not served", async () => {
  const helpers = ["ctx", "cred", "filter", "shared"].map((name) => `Name: ${name}\n#!sys.echo\nx`);
  const source = [
    "Name: main\nContext: ctx\nCredential: cred\nInput Filter: filter\nTools: notes.txt, far from .lib/b.gpt\nx",
    "Name: bundle\nShare Context: shared",
    "Name: typed\nType: context\nx",
    "Name: daemon\n#!sys.daemon x",
    "Name: provider\nModel Provider: true\n#!x",
    "Name: hidden\nMetadata: expose: false\nx",
    ...helpers,
  ].join("\n---\n");
  const { names, log } = await list({
    "a.gpt": source,
    "notes.txt": "n",
    ".lib/b.gpt": "Name: unused\nx\n---\nName: far\nx",
  });
  expect(names).toEqual(["main", "far"]);
  expect(log).toContain("a.gpt: main");
});

test("annotations are cautious unless the method or metadata says more", async () => {
  const api =
    "openapi: 3.1.0\npaths:\n  /a:\n    get: {operationId: read}\n    delete: {operationId: drop, x-gptserve: {openWorld: false}}";
  const { tools } = await list({
    "a.gpt": "Name: plain\nx\n---\nName: safe\nMetadata: readOnly: true\nMetadata: title: Safe one\nx",
    "b.yaml": api,
  });
  expect(tools.map(({ title, annotations: a }) => [title, a.readOnlyHint, a.destructiveHint, a.openWorldHint])).toEqual(
    [
      ["Plain", false, true, true],
      ["Safe one", true, false, true],
      ["Read", true, false, true],
      ["Drop", false, true, false],
    ],
  );
});

test("expose and file parameters reach both dialects", async () => {
  const { tools } = await list({
    "a.gpt":
      "Name: a\nParam: doc: d\nMetadata: param.doc: file\nx\n---\nName: b\nMetadata: expose: model\nx\n---\nName: c\nMetadata: expose: app\nx",
  });
  expect(tools.map(({ _meta }) => _meta)).toMatchObject([
    {
      ui: { visibility: ["model", "app"] },
      "openai/visibility": "public",
      "openai/widgetAccessible": true,
      "openai/fileParams": ["doc"],
    },
    { ui: { visibility: ["model"] }, "openai/visibility": "public", "openai/widgetAccessible": false },
    { ui: { visibility: ["app"] }, "openai/visibility": "private", "openai/widgetAccessible": true },
  ]);
});

test("--only and --except choose by name; a bad schema or widget is named", async () => {
  const source = `Name: a1\nMetadata: widget: ghost\nx\n---\nName: a2\nx\n---\nName: b\nx\n---\nName: a3\nParam: p: p\nMetadata: param.p: {"type":"text"}\nx`;
  const { names, log } = await list({ "t.gpt": source }, [".", "--only", "a*", "--except", "*2"]);
  expect(names).toEqual(["a1"]);
  expect(log).toMatch(/t\.gpt:1: the widget "ghost"/);
  expect(log).toMatch(/t\.gpt:11: the tool "a3" cannot be served/);
});
