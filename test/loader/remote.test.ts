import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_LIMITS, describeProblem } from "../../server/base/index.js";
import { resolveSettings } from "../../server/features/settings.js";
import { displayName, loadEntry, loadSources } from "../../server/loader/index.js";
import { folder } from "../support/files.js";
import { fakeGitHub } from "../support/git.js";
import { mockApi } from "../support/mock-api.js";

const KIT = "github.com/acme/kit";
const apiWith = (ref: string) =>
  JSON.stringify({
    openapi: "3.0.0",
    info: { title: "t", version: "1" },
    paths: { "/a": { get: { operationId: "getA", parameters: [{ $ref: ref }] } } },
  });
const PARAMETER = '{"name": "colour", "in": "query", "schema": {"type": "string"}}';

function project() {
  const options = { limits: DEFAULT_LIMITS, cacheDir: folder(), lockFile: join(folder(), "gptserve.lock") };
  const entry = (reference: string, more = {}) => loadEntry(reference, { ...options, ...more });
  const texts = async (reference: string, more = {}) =>
    (await entry(reference, more)).program.tools.map((tool) => ("text" in tool ? tool.text : tool.name));
  return { options, entry, texts, lock: () => readFileSync(options.lockFile, "utf8") };
}

async function site(files: Record<string, string>) {
  const server = await mockApi(({ url }, response) => {
    const text = files[url.split("?")[0]];
    response.writeHead(text === undefined ? 404 : 200).end(text);
  });
  onTestFinished(async () => void (await server.close()));
  return server;
}

test("an entry loads only what it reaches, and fails with the root cause", async () => {
  const dir = folder({ "a from b.gpt": "Tools: two\none\n---\nName: two\nTools: thre\nx\n---\nName: three\nfine" });
  const { entry, texts, options } = project();
  await expect(entry(join(dir, "a from b.gpt"))).rejects.toThrow(/b\.gpt:5: .*"thre".*nearest name is "three"/);
  expect(await texts(join(dir, "a from b.gpt"), { subTool: "three" })).toEqual(["fine"]);
  expect(await texts("-", { text: "piped" })).toEqual(["piped"]);
  expect((await entry("sys.prompt")).tool.kind).toBe("builtin");
  expect(existsSync(options.lockFile)).toBe(false);
});

test("a folder's URL loads with its references, and then offline", async () => {
  const server = await site({
    "/kit": "<!DOCTYPE html><p>a listing",
    "/kit/tool.gpt": "Tools: sub/b.gpt\none",
    "/kit/sub/b.gpt": "Tools: ../api.json\ntwo",
    "/kit/api.json": apiWith("p.json"),
    "/kit/p.json": PARAMETER,
  });
  const { entry, texts, lock } = project();
  const url = `${server.url}/kit?token=hush`;
  expect(await texts(url)).toEqual(["one", "two", "getA"]);
  await server.close();
  const { tool, program } = await entry(url);
  expect(displayName(tool)).toBe("kit");
  expect(program.tools[2].inputSchema().properties).toHaveProperty("colour");
  expect(lock() + tool.id).not.toContain("hush");
});

test("a URL stays pinned until an update, and changed content is refused", async () => {
  const files = { "/a.gpt": "old" };
  const url = `${(await site(files)).url}/a.gpt`;
  const { texts } = project();
  await texts(url);
  files["/a.gpt"] = "new";
  expect(await texts(url)).toEqual(["old"]);
  await expect(texts(url, { cacheDir: folder() })).rejects.toThrow(/has changed.*--update/);
  expect(await texts(url, { update: true })).toEqual(["new"]);
  expect(await texts(url)).toEqual(["new"]);
});

test("a repository loads by branch, tag or commit, stays pinned, and works offline", async () => {
  const hub = fakeGitHub();
  const first = hub.commit({ "tool.gpt": "Tools: ./sub\nold", "sub/agent.gpt": "inner" });
  hub.git("tag", "-am", "one", "v1");
  const { texts, lock, options } = project();
  expect(await texts(KIT)).toEqual(["old", "inner"]);
  expect(JSON.parse(lock())).toEqual({ version: 1, sources: { [`${KIT}@HEAD`]: { commit: first } } });
  hub.commit({ "tool.gpt": "new" });
  expect(await texts(KIT, { cacheDir: folder() })).toEqual(["old", "inner"]);
  for (const ref of ["v1", first, first.slice(0, 8)]) expect(await texts(`${KIT}@${ref}`)).toEqual(["old", "inner"]);
  expect(await texts(KIT, { update: true })).toEqual(["new"]);
  rmSync(hub.dir, { recursive: true });
  const { tools, problems } = await loadSources([{ source: KIT }, { source: `${KIT}/sub@v1` }], options);
  expect([tools.map(displayName), problems]).toEqual([["kit", "sub"], []]);
  await expect(texts(`${KIT}@other`)).rejects.toThrow(/git could not fetch github.com\/acme\/kit@other/);
});

test("a remote file cannot reach a local one", async () => {
  const local = join(folder({ "p.json": PARAMETER }), "p.json");
  const hub = fakeGitHub();
  symlinkSync(local, join(hub.dir, "link.json"));
  const targets = [local, `${"../".repeat(20)}${local}`, "link.json", `file://${local}`];
  const files = Object.fromEntries(
    targets.flatMap((target, index) => [
      [`/${index}.gpt`, `Tools: ${target}\nx`],
      [`/${index}.json`, apiWith(target)],
    ]),
  );
  hub.commit({ ...files, "/ok.json": apiWith("in.json"), "/in.json": PARAMETER });
  const { url } = await site(files);
  const { options, entry } = project();
  for (const source of Object.keys(files).flatMap((name) => [KIT + name, url + name])) {
    const { tools, problems } = await loadSources([{ source }], options);
    expect(JSON.stringify(tools.map((tool) => ("text" in tool ? tool.text : tool.inputSchema())))).not.toContain(
      "colour",
    );
    expect(problems.map(describeProblem).join(), source).toMatch(/outside it|no tool or file|cannot read|only to http/);
  }
  expect((await entry(`${KIT}/ok.json`)).tool.inputSchema().properties).toHaveProperty("colour");
  await expect(entry(`${KIT}/../..`)).rejects.toThrow("outside it");
});

test("neither a reference nor a lock file can hand git an option", async () => {
  fakeGitHub().commit({ "tool.gpt": "x" });
  const { entry, options } = project();
  for (const text of [`${KIT}@--help`, `${KIT}@a:b`, "github.com/-o/kit", "github.com/acme/..", "github.com/acme"])
    await expect(entry(text)).rejects.toThrow("is not a GitHub reference");
  writeFileSync(options.lockFile, JSON.stringify({ version: 1, sources: { [`${KIT}@HEAD`]: { commit: "--help" } } }));
  await expect(entry(KIT)).rejects.toThrow("lock file is damaged");
  writeFileSync(options.lockFile, '{"version": 2}');
  await expect(entry(KIT)).rejects.toThrow("Upgrade gptserve");
});

test("settings keep remote sources as written, and place the lock file", async () => {
  const dir = folder({ "gptserve.yaml": `sources: [${KIT}]` });
  const configured = await resolveSettings([], { config: join(dir, "gptserve.yaml") });
  expect(configured).toMatchObject({ sources: [{ source: KIT }], lockFile: join(dir, "gptserve.lock") });
  const local = folder({ "a.gpt": "x" });
  expect((await resolveSettings([KIT, join(local, "a.gpt")], {})).lockFile).toBe(join(local, "gptserve.lock"));
  const remote = await resolveSettings([KIT], {});
  expect(remote.lockFile).toBe(join(remote.dataDir, "gptserve.lock"));
});
