import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createApp } from "../../server/core/app.js";
import { loadOptionsOf } from "../../server/core/load-options.js";
import { createAppModels } from "../../server/core/services.js";
import { resolveSettings } from "../../server/features/settings.js";
import { builtinTools, loadSources, type Tool } from "../../server/loader/index.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";

const workspace = folder({ "gptscript.env": "SHADE=dark\r\n" });
const settings = await resolveSettings([workspace], { maxOutputBytes: "2000" });
const own = {
  models: createAppModels(settings, { apiKey: "sk-mine", baseUrl: "http://127.0.0.1:1/v1" }),
  operator: { ask: async ({ fields, sensitive }) => Object.fromEntries(fields.map((f) => [f, String(sensitive)])) },
};
const { runtime } = await createApp(settings, [], { mode: "run", runtime: own });
const api = await mockApi(({ url }, response) => {
  response.writeHead(url === "/gone" ? 404 : 200, { "content-type": "text/html" });
  response.end("<script>x()</script><h1>Tea</h1><p>Milk &amp; sugar</p>");
});
afterAll(() => Promise.all([runtime.close(), api.close()]));

function run(name: string, args: object = {}) {
  const tool = builtinTools().find((one) => one.name === `sys.${name}`) as Tool;
  const { signal } = new AbortController();
  return runtime.run({ tool, input: JSON.stringify(args), caller: { id: "owner", workspace }, signal });
}
const text = async (name: string, args?: object) => (await run(name, args)).text;

test("references drop a trailing ?, and a misspelt one names the nearest built-in", async () => {
  const dir = folder({ "a.gpt": "Tools: sys.read?\n\nGo", "b.gpt": "Tools: sys.raed\n\nGo" });
  const { tools, problems } = await loadSources([{ source: dir }], loadOptionsOf(settings));
  expect(tools[0]?.links.tools?.[0]?.tool.name).toBe("sys.read");
  expect(problems).toMatchObject([{ at: { line: 1 }, fix: 'The nearest name is "sys.read".' }]);
});

test("a file anywhere is written, extended, read and removed", async () => {
  const filename = join(folder(), "new/a.txt");
  expect(await text("write", { filename, content: "é" })).toBe(`Wrote (2) bytes to file ${filename}`);
  expect(await text("append", { filename, content: "!" })).toBe(`Appended (1) bytes to file ${filename}`);
  expect(await text("read", { filename })).toBe("é!");
  expect(await text("stat", { filepath: filename })).toMatch(/^File .* mode: -rw-.{6}, size: 3 bytes, modtime: \d{4}-/);
  expect(await text("remove", { location: filename })).toBe(`Removed file: ${filename}`);
  expect(await text("read", { filename })).toBe(`The file ${filename} does not exist`);
  expect(await text("workspace.ls")).toBe("gptscript.env");
});

test("read tells text, images, other bytes and large files apart", async () => {
  const gif = Buffer.from("R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=", "base64");
  const wide = Buffer.from("\uFEFFhé", "utf16le");
  const dir = folder({ gif, wide, raw: Buffer.from([1, 0, 0, 2, 3]), big: "x".repeat(2001), empty: "" });
  const read = (name: string) => run("read", { filename: join(dir, name) });
  expect((await read("gif")).media).toEqual([{ mimeType: "image/gif", data: gif.toString("base64") }]);
  expect((await read("wide")).text).toBe("hé");
  expect((await read("raw")).text).toContain("not a plaintext file");
  expect((await read("empty")).text).toContain("has no contents");
  await expect(read("big")).rejects.toThrow("--max-output-bytes");
});

test.each([
  ["*.md", "/a.md\n/sub/b.md"],
  ["[^a].??", "/C.MD\n/sub/b.md"],
  ["[r-t]ub", "/sub/"],
  ["a\\.md", "/a.md"],
  [`${"*a".repeat(40)}b`, "No files found"],
  ["[a", "Failed to traverse directory : the pattern has an unfinished ["],
])("find %s", async (pattern, expected) => {
  const directory = folder({ "a.md": "", "sub/b.md": "", "C.MD": "", ["a".repeat(200)]: "" });
  expect((await text("find", { directory, pattern })).replaceAll(directory, "")).toBe(expected);
});

test("exec joins both streams, keeps a failure's output and reads gptscript.env", async () => {
  expect(await text("exec", { command: "echo $SHADE; echo b >&2" })).toBe("dark\nb\n");
  expect(await text("exec", { command: "echo no; exit 3" })).toBe("ERROR: exit status 3\nOUTPUT:\nno\n");
});

test("the web built-ins", async () => {
  const { url } = api;
  expect(await text("http.html2text", { url })).toBe("Tea\n\nMilk & sugar");
  expect(await text("http.get", { url: `${url}/gone` })).toBe(`failed to download ${url}/gone: 404 Not Found`);
  expect(await text("http.post", { url, content: "hi", contentType: "text/x" })).toBe(`Wrote 2 to ${url}`);
  expect(api.last()).toMatchObject({ method: "POST", text: "hi", headers: { "content-type": "text/x" } });
  const location = join(folder({ page: "old" }), "page");
  expect(await text("download", { url, location })).toContain("already exists");
  expect(await text("download", { url: `${url}/gone`, location, override: true })).toContain("[404]");
  expect(readFileSync(location, "utf8")).toBe("old");
  await run("download", { url, location, override: "true" });
  expect(readFileSync(location, "utf8")).toContain("<h1>");
});

test("the built-ins about the run itself", async () => {
  expect(await text("getenv", { name: "GPTSCRIPT_WORKSPACE_DIR" })).toBe(workspace);
  expect(await text("getenv", { name: "name" })).toBe("name is not set or has no value");
  expect(await text("time.now")).toMatch(/^[\d-]{10}T[\d:]{8}(Z|[+-]\d\d:\d\d)$/);
  expect(await text("prompt", { fields: "a, b", sensitive: "true" })).toBe('{"a":"true","b":"true"}');
  const credential = JSON.parse(await text("model.provider.credential"));
  expect(credential).toMatchObject({ env: { OPENAI_API_KEY: "sk-mine" }, ephemeral: true });
  await expect(run("abort", { message: "no" })).rejects.toMatchObject({ code: "aborted", message: "ABORT: no" });
});
