import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toolTypes } from "../../server/features/widgets/declarations.js";
import { cli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";

const IMPORTS = 'import { useCallTool, useToolResult } from "gptserve/widget";';

/** The lines that tsc refuses, and any error outside them. */
function refused(
  lines: string[],
  definitions?: object[],
  types = definitions && toolTypes({ definitions: definitions as never }),
) {
  const compilerOptions = {
    typeRoots: [join(repoRoot, "node_modules/@types")],
    noUnusedLocals: false,
    skipLibCheck: false,
    paths: { "gptserve/widget": [join(repoRoot, "widgets/kit/index.ts")] },
  };
  const cwd = folder({
    "package.json": '{"type":"module"}',
    "tsconfig.json": JSON.stringify({ extends: join(repoRoot, "tsconfig.json"), compilerOptions, include: ["."] }),
    "use.ts": [IMPORTS, ...lines].join("\n"),
    ...(types && { "gptserve.d.ts": types }),
  });
  const tsc = join(repoRoot, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [tsc, "--pretty", "false"], { cwd, encoding: "utf8" });
  const errors = stdout.split("\n").filter((line) => /error TS/.test(line));
  return [...new Set(errors.map((error) => lines[Number(/^use\.ts\((\d+)/.exec(error)?.[1]) - 2] ?? error))];
}

const object = (properties: object, required: string[] = []) => ({ type: "object", properties, required });
const BREAKOUT = '*/ injected: { input: 1; output: 1 }; /* \u2028 @ts-expect-error "';
const TOOLS = [
  {
    name: "find-tree",
    description: BREAKOUT,
    inputSchema: object(
      {
        name: { type: "string", description: BREAKOUT },
        size: { enum: ["big", 2] },
        near: { type: ["integer", "null"] },
      },
      ["name"],
    ),
    outputSchema: {
      ...object({ root: { $ref: "#/$defs/node" } }, ["root"]),
      $defs: {
        node: object({ age: { type: "number" }, kids: { type: "array", items: { $ref: "#/$defs/node" } } }, [
          "age",
          "kids",
        ]),
      },
    },
  },
  { name: "ping", description: "@ts-expect-error", inputSchema: object({}) },
];

test("with generated types, a wrong name, argument or use of a result does not compile", () => {
  const right = [
    'useCallTool("find-tree").call({ name: "oak", size: 2, near: null });',
    'useCallTool("find-tree").output?.root.kids[0]?.kids[0]?.age.toFixed();',
    'useToolResult<"find-tree">().output?.root.age.toFixed();',
    'useToolResult<"find-tree">().input?.name.trim();',
    'useCallTool("ping").call();',
    'useCallTool<{ pong: string }>("ping").output?.pong.trim();',
  ];
  const wrong = [
    'useCallTool("find-three");',
    'useCallTool("injected");',
    'useCallTool<{ a: 1 }>("pong");',
    'useToolResult<"pong">();',
    'useCallTool("find-tree").call();',
    'useCallTool("find-tree").call({ name: 1 });',
    'useCallTool("find-tree").call({ name: "oak", size: "small" });',
    'useCallTool("find-tree").call({ name: "oak", sise: 2 });',
    'useCallTool("ping").call({ extra: 1 });',
    'useCallTool("ping").output?.pong;',
    'useToolResult<"find-tree">().output?.root.kids[0]?.age.trim();',
  ];
  expect(refused([...right, ...wrong], TOOLS)).toEqual(wrong);
});

test("an operation's response schema types its output", { timeout: 120_000 }, async () => {
  const book = { $ref: "#/components/schemas/Book" };
  const content = (schema: object) => ({ content: { "application/json": { schema } } });
  const get = (operationId: string, schema: object, more = {}) => ({
    get: { operationId, responses: { 200: content(schema) }, ...more },
  });
  const wide = object(Object.fromEntries(Array.from({ length: 900 }, (_, n) => [`field${n}`, { type: "string" }])));
  const paths = {
    "/a": get("getBook", book),
    "/b": get("listBooks", { type: "array", items: book }),
    "/c": get("getTitle", book, { "x-gptserve": { fields: ["title"] } }),
    "/d": { post: { operationId: "save", requestBody: content(wide) } },
  };
  const Book = object({ id: { type: "integer", readOnly: true }, title: { type: "string" }, sequel: book }, ["id"]);
  const document = JSON.stringify({ openapi: "3.0.3", paths, components: { schemas: { Book } } });
  const dir = folder({ "api.json": document, "widgets/README.md": "" });
  await cli(["build", dir]);
  const right = [
    'useCallTool("getBook").output?.sequel?.id.toFixed();',
    'useCallTool("listBooks").output?.items[0]?.title?.trim();',
    'useCallTool("getTitle").output?.title?.trim();',
    'useCallTool("save").call({ requestBodyContent: { field899: "cut from the schema" } });',
  ];
  const wrong = [
    'useCallTool("getBook").output?.titel;',
    'useCallTool("getBook").output?.id.trim();',
    'useCallTool("getTitle").output?.id;',
  ];
  expect(refused([...right, ...wrong], [], readFileSync(join(dir, "widgets/gptserve.d.ts"), "utf8"))).toEqual(wrong);
});

test("without them, any name compiles", () => {
  const lines = ['useCallTool("any").call({ a: 1 });', 'useToolResult<"any">().output?.a;', "useCallTool(1);"];
  expect(refused(lines)).toEqual(["useCallTool(1);"]);
});

test("any names, descriptions and values give a file that compiles", () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: "binary" }), fc.constant(BREAKOUT));
  const { schema } = fc.letrec((tie) => ({
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.record({ description: text, enum: fc.array(fc.oneof(text, fc.jsonValue())) }),
      fc.record({ type: fc.constant("array"), items: tie("schema") }),
      fc.record({ anyOf: fc.array(tie("schema"), { maxLength: 3 }), $ref: text }),
      fc.record({ properties: fc.dictionary(text, tie("schema"), { maxKeys: 3 }), additionalProperties: fc.boolean() }),
    ),
  }));
  const tools = fc.sample(fc.record({ description: text, inputSchema: schema }), { seed: 1, numRuns: 200 });
  expect(
    refused(
      ['useCallTool("t199");'],
      tools.map((tool, index) => ({ ...tool, name: `t${index}` })),
    ),
  ).toEqual([]);
});
