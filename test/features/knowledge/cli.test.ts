import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { call, connect, serve } from "../../support/serve.js";

const names = (json: string) =>
  JSON.parse(json).map(({ metadata }: { metadata: { filename: string } }) => metadata.filename);

test("ingests, retrieves, exports and imports", async () => {
  const cwd = folder({
    "docs/a.txt": "Otters hold hands.",
    "docs/sub/b.md": "Herons wade.",
    "docs/empty.txt": "",
    "docs/c.log": "Otters",
  });
  const env = { GPTSERVE_DATA_DIR: folder() };
  const know = (...args: string[]) => cli(["knowledge", ...args], { cwd, env });
  const ingested = await know("ingest", "-d", "zoo", "-r", "--ignore-extensions", ".log", "-c", "2", "docs");
  expect(ingested.code).toBe(1);
  expect(ingested.stderr).toMatch(/added +docs\/sub\/b.md: 1 passage\n/);
  expect(ingested.stderr).toMatch(/failed +docs\/empty.txt: .*empty/);
  expect(names((await know("retrieve", "-d", "zoo", '-k "otters" OR')).stdout)).toEqual(["a.txt"]);
  expect((await know("export", "zoo", "-o", "zoo.know")).code).toBe(0);
  const other = ["--data-dir", folder()];
  expect((await know("import", "zoo.know", ...other)).stdout).toBe('Imported "zoo"\n');
  expect((await know("delete-file", "-d", "zoo", "docs/a.txt")).code).toBe(0);
  expect(names((await know("retrieve", "otters herons", "-d", "zoo")).stdout)).toEqual(["b.md"]);
  expect(names((await know("retrieve", "otters", "-d", "zoo", ...other)).stdout)).toEqual(["a.txt"]);
  expect(names((await know("askdir", "-p", "docs/sub", "herons")).stdout)).toEqual(["b.md"]);
});

const tool = (name: string, line: string) =>
  `name: ${name}\nargs: id: dataset\nargs: text: text\n\n#!knowledge ${line.replace(/<(\w+)>/g, "$${$1}")}\n`;

describe("from a tool", () => {
  const outside = folder({ "private.txt": "Walrus figures." });
  const workspace = folder({ "mine/a.txt": "Otters hold hands.", "linked/b.txt": "Herons wade." });
  const dataDir = folder();
  const app = folder({
    "tools.gpt": [
      tool("retrieve", "retrieve -d <id> <text>"),
      tool("ingest", "ingest -d <id> -r <text>"),
      tool("askdir", "askdir -p <id> <text>"),
      tool("export", "export -o <text> <id>"),
      tool("import", "import <text>"),
      tool("list", "list-datasets"),
    ].join("---\n"),
    "guide.txt": "Puffins dive.",
    ".env": "Walrus settings",
  });
  let use: (name: string, id?: string, text?: string) => ReturnType<typeof call>;

  beforeAll(async () => {
    symlinkSync(outside, join(workspace, "linked/out"));
    const client = await connect((await serve([app, "--data-dir", dataDir, "--workspace", workspace])).url);
    use = (name, id = "zoo", text = "") => call(client, name, { id, text });
    expect((await use("ingest", "zoo", "mine")).text).toContain("1 added");
  });

  test("uses the store of the server or the run", async () => {
    expect(
      JSON.parse((await cli(["knowledge", "get-dataset", "zoo", "--data-dir", dataDir])).stdout).files,
    ).toHaveLength(1);
    const ran = await cli(["run", join(app, "tools.gpt"), '{"id":"zoo","text":"otters"}'], {
      env: { GPTSERVE_DATA_DIR: dataDir },
    });
    expect(ran.stdout).toContain("Otters hold hands.");
  });

  test.each(["--data-dir=/otters", "--dataset=otters", "-d otters"])("the query %s is text", async (query) => {
    expect(names((await use("retrieve", "zoo", query)).text)).toEqual(["a.txt"]);
  });

  test.each(["--help", "--"])("the query %s finds nothing", async (query) => {
    expect(JSON.parse((await use("retrieve", "zoo", query)).text)).toEqual([]);
  });

  test("stays in the workspace, and may read the tool's folder", async () => {
    const refused = await Promise.all([
      use("ingest", "zoo", outside),
      use("ingest", "zoo", join(app, ".env")),
      use("ingest", "zoo", "linked"),
      use("askdir", outside, "walrus"),
      use("import", "", join(outside, "private.txt")),
      use("export", "zoo", join(app, "zoo.know")),
    ]);
    for (const result of refused)
      expect(result).toMatchObject({ isError: true, text: expect.stringContaining("outside the workspace") });
    expect((await use("ingest", "zoo", "guide.txt")).text).toContain("1 added");
    expect(names((await use("retrieve", "zoo", "walrus puffins")).text)).toEqual(["guide.txt"]);
    await use("export", "zoo", "zoo.know");
    expect(existsSync(join(workspace, "zoo.know"))).toBe(true);
  });

  test("a folder's dataset is closed to other commands", async () => {
    expect(names((await use("askdir", "mine", "otters")).text)).toEqual(["a.txt"]);
    const all = (await cli(["knowledge", "list-datasets", "--data-dir", dataDir])).stdout;
    expect((await use("retrieve", /askdir-[\w-]+/.exec(all)?.[0], "otters")).text).toContain("only through askdir");
    expect((await use("list")).text).not.toContain("askdir");
  });
});

test("a tool's knowledge embeds with the server's key, which the command never gets", async () => {
  const keys = new Set<unknown>();
  const api = await mockApi(({ headers, body }, response) => {
    keys.add(headers.authorization);
    const input: string[] = JSON.parse(String(body)).input;
    sendJson(response, { data: input.map((_, index) => ({ index, embedding: [1, 0, 0, 0] })) });
  });
  const app = folder({
    "tools.gpt": `${tool("askdir", "askdir <text>")}---\nname: key\n\n#!/bin/sh\necho "key=$OPENAI_API_KEY"\n`,
  });
  const env = { OPENAI_BASE_URL: api.url, OPENAI_API_KEY: "sk-of-the-server", OPENAI_EMBEDDING_MODEL: "small" };
  const client = await connect((await serve([app, "--workspace", folder({ "a.txt": "Otters swim." })], { env })).url);
  expect(names((await call(client, "askdir", { text: "mustelid" })).text)).toEqual(["a.txt"]);
  expect([...keys]).toEqual(["Bearer sk-of-the-server"]);
  expect((await call(client, "key")).text.trim()).toBe("key=");
});
