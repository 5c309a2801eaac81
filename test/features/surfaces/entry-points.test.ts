import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, connect, ERAS, type Served, serve } from "../../support/serve.js";

const svg = (paint: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20"><circle cx="10" cy="10" r="8" fill="${paint}"/></svg>`;
const tool = (name: string, ...lines: string[]) =>
  `Name: ${name}\nDescription: Shows it\n${lines.map((line) => (line.startsWith("Param") ? line : `Metadata: ${line}`)).join("\n")}\n\n#!sys.echo\n{"items":[]}\n`;
const SHOWN = ["widget: list", "readOnly: true"];
const get = (operationId: string, rest = {}) => ({
  get: { operationId, responses: { 200: { description: "OK" } }, ...rest },
});

describe("declared entry points", () => {
  let server: Served;
  beforeAll(async () => {
    const cwd = folder({
      "tools/main.gpt": [
        tool("board", ...SHOWN, "entryPoint: Global, thread", "entryIcon: board.svg"),
        tool("viewer", ...SHOWN, "entryPoint: .csv *.TSV"),
        tool("plain", ...SHOWN),
      ].join("\n---\n"),
      "tools/board.svg": svg("currentColor"),
      "tray.svg": `${svg("currentColor")}\n`,
      "api.json": JSON.stringify({
        openapi: "3.1.0",
        info: { title: "Shop", version: "1" },
        servers: [{ url: "http://127.0.0.1:1" }],
        paths: {
          "/orders": get("orders", { "x-gptserve": { entryPoint: ["global"] } }),
          "/cart": get("cart"),
          "/other": get("other"),
        },
      }),
      "gptserve.yaml": "tools:\n  cart:\n    entryPoint: thread\n    entryIcon: tray.svg\n",
    });
    server = await serve(["tools/main.gpt", "api.json", "--default-widget", "table", "--openapi-mode", "search"], {
      cwd,
    });
  });

  test.each(ERAS)("are listed in both forms, with their icons, also in search mode (%s)", async (era) => {
    const client = await connect(server.url, era);
    const tools = Object.fromEntries((await client.listTools()).tools.map((one) => [one.name, one]));
    const formsOf = (name: string) => [tools[name]._meta["openai/ui"]?.entrypoints, tools[name]._meta.ui.entrypoints];
    const iconOf = (name: string) => atob(tools[name].icons[0].src.replace("data:image/svg+xml;base64,", ""));
    const both = (...types: string[]) => Array(2).fill(types.map((type) => ({ type })));

    expect(formsOf("board")).toEqual(both("global", "thread"));
    expect(formsOf("orders")).toEqual(both("global"));
    expect(formsOf("cart")).toEqual(both("thread"));
    expect(formsOf("viewer")).toEqual([[{ type: "file", extensions: [".csv", ".tsv"] }], undefined]);
    expect(formsOf("plain")).toEqual([undefined, undefined]);
    expect(tools.other).toBeUndefined();
    expect(tools.board._meta.ui.resourceUri).toMatch(/^ui:\/\/widget\/list/);
    expect([iconOf("board"), iconOf("cart")]).toEqual([svg("currentColor"), `${svg("currentColor")}\n`]);
    const opened = await call(client, "viewer", { file: { name: "a.csv", resourceUri: "host-resource://a" } });
    expect(opened.structuredContent).toEqual({ items: [] });
  });
});

test("check names each entry point that cannot work, and its way out", async () => {
  const cwd = folder({
    "main.gpt": [
      tool("bare", "readOnly: true", "entryPoint: global"),
      tool("asks", ...SHOWN, "Param: id: Which", "required: id", "entryPoint: thread, .csv"),
      tool("typo", ...SHOWN, "entryPoint: sidebar, csv"),
      tool("path", ...SHOWN, "Param: file: Its path", "entryPoint: .csv"),
      tool("takes", ...SHOWN, "Param: file: The file", "param.file: object", "required: file", "entryPoint: .csv"),
      tool("writes", "widget: list", "destructive: true", "entryPoint: global"),
      tool("red", ...SHOWN, "entryPoint: global", "entryIcon: red.svg"),
      tool("lost", ...SHOWN, "entryPoint: global", "entryIcon: lost.svg"),
      tool("idle", ...SHOWN, "entryIcon: red.svg"),
    ].join("\n---\n"),
    "red.svg": svg("red"),
  });
  const { findings } = JSON.parse((await cli(["check", "main.gpt", "--json"], { cwd })).stdout);
  expect(findings.map(({ severity, message }) => `${severity}: ${message}`)).toEqual([
    "error: the icon lost.svg does not exist",
    'error: the entry point of "bare" is left out (global): the tool has no widget to open',
    'error: the entry point of "asks" is left out (thread): the host sends no arguments, and the tool requires "id"',
    'error: the entry point of "asks" is left out (file): the host sends only "file", and the tool requires "id"',
    'error: the entry point of "typo" cannot be "sidebar"',
    'error: the entry point of "typo" cannot be "csv"',
    expect.stringMatching(/^error: the entry point of "path" is left out \(file\): .* takes another type/),
    `warning: the entry point icon of "red" does not follow the host's theme`,
    'warning: the entry point icon of "idle" has no effect',
    expect.stringMatching(/^warning: the entry point of "writes" calls a tool that may change something/),
  ]);
  expect(new Set(findings.slice(1).map(({ code }) => code))).toEqual(new Set(["entry-point"]));
  expect(findings[0].fix).toContain('"entryIcon"');

  const { tools } = await (await connect((await serve([join(cwd, "main.gpt")])).url)).listTools();
  expect(tools.filter(({ _meta }) => _meta["openai/ui"]).map(({ name }) => name)).toEqual([
    "takes",
    "writes",
    "red",
    "lost",
  ]);
});

test("a TypeScript tool declares them too", async () => {
  const cwd = folder({
    "server.ts": `import { createServer } from "gptserve";
const server = createServer();
const shown = { widget: "list", annotations: { readOnlyHint: true } };
server.tool({ name: "board", ...shown, entryPoint: ["global", ".stl"], entryIcon: "board.svg" }, () => "[]");
export default server;`,
    "board.svg": svg("currentColor"),
  });
  const [board] = (await (await connect((await serve([join(cwd, "server.ts")])).url)).listTools()).tools;
  expect(board._meta["openai/ui"].entrypoints).toEqual([{ type: "global" }, { type: "file", extensions: [".stl"] }]);
  expect(board.icons).toHaveLength(1);
});
