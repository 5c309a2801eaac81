import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { DEFAULT_LIMITS, describeProblem } from "../../server/base/index.js";
import { displayName, linksFor, loadSources } from "../../server/loader/index.js";
import { folder } from "../support/files.js";

const API =
  "openapi: 3.0.0\ninfo: {title: t, version: '1'}\npaths:\n  /a: {get: {operationId: getA}, post: {operationId: addA}}\n";

async function load(files: Record<string, string | Uint8Array>, source = ".", limits = {}) {
  const dir = folder(files);
  const { tools, problems } = await loadSources([{ source: join(dir, source) }], {
    limits: { ...DEFAULT_LIMITS, ...limits },
  });
  const offered = (index = 0) =>
    linksFor(tools[index], "tool").map((link) => link.reference.alias ?? displayName(link.tool));
  return {
    tools,
    offered,
    names: tools.map(displayName),
    problems: problems.map((p) => describeProblem(p).replaceAll(`${dir}/`, "")),
  };
}

test("every local form of reference resolves", async () => {
  const { offered, problems } = await load(
    {
      "main.gpt":
        "Tools: LOCAL one, ./a.gpt, b.gpt as bee, dir, two from a.gpt, T* |x? from b.gpt, notes.md, get* from api.yaml\ngo\n---\nName: local one\nx",
      "a.gpt": "first\n---\nName: two\nx",
      "b.gpt": "Name: b\nx\n---\nName: ten\nx\n---\nName: xy\nx\n---\nName: no\nx",
      "dir/tool.gpt": "Name: not this\nx",
      "dir/agent.gpt": "x",
      "notes.md": "hello",
      "api.yaml": API,
    },
    "main.gpt",
  );
  expect(problems).toEqual([]);
  expect(offered()).toEqual(["local one", "a", "bee", "dir", "two", "ten", "xy", "notes.md", "getA"]);
});

test("sharing is transitive, cycles load, and Global Tools reach every tool", async () => {
  const { offered } = await load({
    "a.gpt":
      "Global Tools: g\nTools: one\nx\n---\nName: one\nShare Tools: two\n---\nName: two\nShare Tools: three, one\n---\nName: three\nx\n---\nName: g\nx",
  });
  expect(offered().sort()).toEqual(["g", "one", "three", "two"]);
  expect(offered(3)).toEqual(["g"]);
});

test("GPTSCRIPT_TOOL_REMAP redirects a reference", async () => {
  vi.stubEnv("GPTSCRIPT_TOOL_REMAP", `github.com/acme/tools=${folder({ "x/tool.gpt": "Name: far\nhi" })}`);
  expect((await load({ "a.gpt": "Tools: github.com/acme/tools/x\ngo" })).offered()).toEqual(["far"]);
  vi.unstubAllEnvs();
});

test("a folder is searched by content, each file once", async () => {
  const dir = folder({
    "x/A.GPT": "Name: a\nx",
    "api.json": '{"swagger":"2.0","paths":{"/p":{"get":{"operationId":"p"}}}}',
    "package.json": '{"dependencies":{"swagger":"1"}}',
    ".hid/b.gpt": "x",
    "node_modules/c.gpt": "x",
  });
  symlinkSync(dir, join(dir, "x/loop"));
  const { tools, problems } = await loadSources([{ source: dir }, { source: join(dir, "x/A.GPT") }], {
    limits: DEFAULT_LIMITS,
  });
  expect([tools.map(displayName), problems]).toEqual([["p", "a"], []]);
});

test("a broken tool takes only those that need it along", async () => {
  const { names, problems } = await load({
    "a.gpt":
      "Name: top\nTools: middle\nx\n---\nName: middle\nTools: fien\nx\n---\nName: fine\nx\n---\nName: odd\nMetadata: timeout: soon\nx",
    "b.gpt": "Name: b\n\nChat: 7",
  });
  expect(names).toEqual(["fine"]);
  expect(problems).toEqual([
    expect.stringMatching(/^b\.gpt:3:/),
    expect.stringMatching(/^a\.gpt:6: .*"fien".*nearest name is "fine"/),
    expect.stringMatching(/^a\.gpt:13: .*"timeout"/),
    expect.stringMatching(/^a\.gpt:1: .*needs "middle"/),
  ]);
});

test("broken YAML is placed, and never becomes a prompt or a text tool", async () => {
  const files = { "api.yaml": `${API}  /b: {get: [}\n`, "a.gpt": "Tools: api.yaml\ngo", "other.yaml": "a: [" };
  expect(await load(files)).toMatchObject({
    names: [],
    problems: [expect.stringMatching(/^api\.yaml:5:/), expect.stringMatching(/^api\.yaml:5:/)],
  });
  expect(await load(files, "other.yaml")).toMatchObject({ names: [], problems: [expect.stringContaining("neither")] });
});

test("a file past its limit is refused by name", async () => {
  const { problems } = await load({ "a.gpt": "x".repeat(200) }, ".", { maxGptBytes: 100 });
  expect(problems).toEqual([expect.stringMatching(/^a\.gpt: .*--max-gpt-bytes/)]);
});

test("a near miss of a metadata key is reported", async () => {
  expect(
    (await load({ "a.gpt": "Metadata: widgte: x\nMetadata: readOnyl: true\nMetadata: icon: y\nx" })).problems,
  ).toEqual([expect.stringMatching(/^a\.gpt:1: .*"widget"/), expect.stringMatching(/^a\.gpt:2: .*"readOnly"/)]);
});
