import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { DEFAULT_LIMITS, describeProblem } from "../../server/base/index.js";
import { loadSources } from "../../server/loader/index.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";

const TOKEN = "a-long-and-secret-token";
const parameter = (name: string) => ({ name, in: "query", schema: { type: "string" } });
const documentWith = (...refs: string[]) => ({
  paths: { "/a": { get: { operationId: "getA", parameters: refs.map(($ref) => ({ $ref })) } } },
  info: { title: "t", version: "1", description: `Your key is ${TOKEN}` },
  openapi: "3.0.0",
});
const FORM = '<form><input type="password"></form>';
const PAGES = {
  "/form.json": `\uFEFF<!-- sso -->\n<!DOCTYPE html>${FORM}`,
  "/fragment": FORM,
  "/app.yaml": '<?xml version="1.0"?><html><script src="app.js"></script></html>',
  "/login": "Please sign in",
  "/gate": `<html>${FORM}`,
};
const REDIRECTS = { "/to-login": "/login?next=1", "/to-gate.html": "/gate", "/moved.json": "/spec.json" };

const other = await mockApi(({ url }, response) =>
  sendJson(response, url === "/p.json" ? parameter("size") : documentWith(), url === "/shut.json" ? 401 : 200),
);
const api = await mockApi(({ url, headers }, response) => {
  const path = url.split("?")[0];
  const location = path === "/away.json" ? `${other.url}/spec.json` : REDIRECTS[path];
  if (location) return response.writeHead(302, { location }).end();
  if (PAGES[path]) return response.end(PAGES[path]);
  if (headers.authorization !== `Bearer ${TOKEN}`) return sendJson(response, {}, path.includes(".json") ? 401 : 403);
  if (path === "/a") return sendJson(response, { ok: true });
  if (path === "/tool.gpt") return response.end("Tools: spec.json\nHello");
  sendJson(response, path === "/p.json" ? parameter("colour") : documentWith("/p.json", `${other.url}/p.json`));
});
afterAll(() => Promise.all([api.close(), other.close()]));
beforeEach(() => void vi.stubEnv("DOC_TOKEN", TOKEN));

const signed = { baseUrl: `${api.url}/v1`, headers: { Authorization: "Bearer ${DOC_TOKEN}" } };
async function load(source: string, settings = {}) {
  const dir = folder();
  const options = { limits: DEFAULT_LIMITS, cacheDir: dir, lockFile: join(dir, "gptserve.lock") };
  const { tools, problems } = await loadSources([{ source, ...settings }], options);
  return { dir, tools, said: problems.map(describeProblem).join("\n"), isPinned: existsSync(options.lockFile) };
}

test.each(["/spec.json", "/openapi/v3/apis/apps/v1", "/tool.gpt"])(
  "headers open %s and its references",
  async (path) => {
    const { dir, tools, said } = await load(api.url + path, signed);
    expect(said).toBe("");
    expect(Object.keys(tools.at(-1).inputSchema().properties)).toEqual(["colour", "size"]);
    expect(other.last().headers.authorization).toBeUndefined();
    const files = readdirSync(dir, { recursive: true }).map((name) => join(dir, String(name)));
    const kept = files.filter((file) => statSync(file).isFile());
    expect(kept.map((file) => readFileSync(file, "utf8")).join()).not.toContain(TOKEN);
    const secret = kept.filter((file) => /getA|colour/.test(readFileSync(file, "utf8")));
    expect(secret.map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);
  },
);

test("a local document's references get the headers too", async () => {
  const dir = folder({ "api.json": JSON.stringify(documentWith(`${api.url}/p.json`)) });
  expect((await load(join(dir, "api.json"), signed)).tools[0].inputSchema().properties).toHaveProperty("colour");
});

test("headers follow no redirect, and go to no other origin", async () => {
  expect((await load(`${api.url}/away.json`, signed)).tools).toHaveLength(1);
  expect((await load(`${other.url}/shut.json`, signed)).said).toContain("only to the origin of its baseUrl");
  expect(other.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  expect((await load(`${api.url}/moved.json`, signed)).said).toMatch(/spec\.json.*401.*not sent across a redirect/s);
});

test("a document without an extension loads, though all below it is forbidden", async () => {
  const server = await mockApi(({ url }, response) =>
    sendJson(response, documentWith(), url === "/openapi/v2" ? 200 : 403),
  );
  const { tools, said } = await load(`${server.url}/openapi/v2`).finally(server.close);
  expect([tools.length, said]).toEqual([1, ""]);
});

test("a refusal says what to set", async () => {
  const url = `${api.url}/spec.json`;
  expect((await load(url)).said).toMatch(/401.*baseUrl: http.*headers: \{ Authorization/s);
  expect((await load(`${api.url}/openapi/v3`)).said).toMatch(/v3 answered with status 403.*headers:/s);
  expect((await load(url, { headers: signed.headers })).said).toContain(`Set a baseUrl at ${api.url}`);
  for (const [value, advice] of [
    ["", "Set the variable DOC_TOKEN"],
    ["wrong-key", "Check the source's headers"],
    ["wrong-key\nmore", "line break"],
  ]) {
    vi.stubEnv("DOC_TOKEN", value);
    const { said } = await load(url, signed);
    expect(said).toContain(advice);
    expect(said).not.toContain("wrong-key");
  }
});

test("a public document loads while its header's variable is not set", async () => {
  vi.stubEnv("DOC_TOKEN", "");
  expect((await load(`${other.url}/spec.json`, { ...signed, baseUrl: other.url })).tools).toHaveLength(1);
});

test.each(["/form.json", "/fragment", "/app.yaml", "/to-login", "/to-gate.html"])(
  "%s is a login page",
  async (path) => {
    expect(await load(api.url + path)).toMatchObject({
      tools: [],
      isPinned: false,
      said: expect.stringContaining("login page"),
    });
  },
);

test("a private document is served from gptserve.yaml", async () => {
  const cwd = folder({
    "gptserve.yaml": JSON.stringify({ sources: [{ source: `${api.url}/v3`, ...signed, baseUrl: api.url }] }),
  });
  const server = await serve([], { cwd, env: { DOC_TOKEN: TOKEN } });
  expect((await call(await connect(server.url), "getA")).text).toBe('{"ok":true}');
});
