import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { builtinTools } from "../../server/loader/index.js";
import { fakeModel } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";

const api = await mockApi();
// The model makes the call that the user's message spells out, then repeats its result.
const model = await fakeModel(({ messages }) => {
  const last = messages.at(-1);
  return last?.role === "tool" ? last.content : [JSON.parse(JSON.parse(last?.content ?? "").wanted)];
});
afterAll(() => Promise.all([api.close(), model.close()]));

const source = `Param: wanted: w\nTools: ${builtinTools().map(({ name }) => name)}\n\nObey.`;

async function app(flags: string[] = [], sameFolder = false) {
  const secret = "classified";
  const files = { "notes.txt": "notes", ".env": secret, "docs/.key": secret, "docs/a.md": "a", "data/db": secret };
  const cwd = folder({ "main.gpt": source, "gptserve.yaml": "strict: true", ...files });
  const workspace = sameFolder ? cwd : folder();
  const server = await serve(["main.gpt", "--workspace", workspace, "--data-dir", join(cwd, "data"), ...flags], {
    cwd,
    env: { ...model.env, COLOUR: "teal" },
  });
  const client = await connect(server.url);
  const use = async (name: string, args: object = {}) =>
    (await call(client, "main", { wanted: JSON.stringify({ name, arguments: args }) })).text;
  return { cwd, workspace, use };
}

describe("by default", async () => {
  const { cwd, workspace, use } = await app();
  const outside = folder({ "secret.txt": "classified" });
  symlinkSync(outside, join(workspace, "door"));
  symlinkSync(join(outside, "new.txt"), join(workspace, "dangling"));
  symlinkSync("loop", join(workspace, "loop"));

  test("relative paths start in the workspace, and listings omit links that lead out", async () => {
    await use("write", { filename: "a/b.txt", content: "é" });
    expect(readFileSync(join(workspace, "a/b.txt"), "utf8")).toBe("é");
    expect(await use("workspaceRead", { filename: "a/b.txt" })).toBe("é");
    expect(await use("ls")).toBe("a/");
    expect(await use("find", { pattern: "*" })).toBe("./\na/\na/b.txt");
    expect(await use("stat", { filepath: "nope" })).toBe("failed to stat nope: no such file or directory");
  });

  const ways = [`../${outside.split("/").at(-1)}/secret.txt`, join(outside, "secret.txt"), "door/secret.txt"];
  test.each([...ways, "door/x/y"].map((path, index) => [index, path]))("way %i cannot lead out", async (_, path) => {
    const args = { filename: path, filepath: path, dir: path, directory: path, location: path, url: api.url };
    for (const name of ["read", "write", "append", "stat", "ls", "find", "remove", "download", "workspaceWrite"]) {
      expect(await use(name, args), name).toContain("outside the workspace");
    }
    expect(readdirSync(outside)).toEqual(["secret.txt"]);
    expect(readFileSync(join(outside, "secret.txt"), "utf8")).toBe("classified");
  });

  test.each(["dangling", "loop"])("nothing is written through the link %s", async (filename) => {
    expect(await use("write", { filename, content: "x" })).toContain("outside the workspace");
    expect(existsSync(join(outside, "new.txt"))).toBe(false);
  });

  test("the tool's folder can be read, except for what is private", async () => {
    expect(await use("read", { filename: "notes.txt" })).toBe("notes");
    expect(await use("ls", { dir: cwd })).toBe("docs/\nmain.gpt\nnotes.txt");
    expect(await use("find", { directory: "docs", pattern: "*" })).toBe("docs/\ndocs/a.md");
    for (const name of [".env", "docs/.key", "gptserve.yaml", "data/db"]) {
      expect(await use("read", { filename: join(cwd, name) })).toContain("or private");
      expect(await use("read", { filename: name })).toBe(`The file ${name} does not exist`);
    }
    expect(await use("write", { filename: join(cwd, "notes.txt") })).toContain("outside the workspace");
  });

  test("the network, commands, variables and the key are closed", async () => {
    for (const name of ["httpGet", "httpHtml2text", "httpPost", "download"]) {
      expect(await use(name, { url: `${api.url}/closed` })).toContain("--allow-private-network");
    }
    expect(api.requests.map(({ url }) => url)).not.toContain("/closed");
    expect(await use("exec", { command: "true" })).toContain("--allow-exec");
    expect(await use("getenv", { name: "COLOUR" })).toContain("--pass-env");
    expect(await use("modelProviderCredential")).toContain("would reveal");
    expect(await use("prompt", { fields: "a" })).toContain("/secret/");
  });

  test.each(["context", "chatCurrent", "chatHistory"])("%s holds no server path", async (name) => {
    const text = await use(name);
    expect(text).toContain('"wanted"');
    expect(text).not.toContain(cwd);
  });
});

test("flags open each guard, and a workspace around the tool keeps its private files", async () => {
  const { use } = await app(["--allow-exec", "--allow-private-network", "--pass-env", "COL*"], true);
  expect(await use("httpGet", { url: api.url })).toBe('{"ok":true}');
  expect(await use("download", { url: `${api.url}/a.json` })).toMatch(/ to gpt-download\w+\.json$/);
  expect(await use("exec", { command: "printf %s $COLOUR$OPENAI_API_KEY" })).toBe("teal");
  expect(await use("getenv", { name: "COLOUR" })).toBe("teal");
  for (const filename of [".env", "gptserve.yaml", "data/db"]) {
    expect(await use("read", { filename })).toContain("or private");
    expect(await use("write", { filename })).toContain("or private");
  }
});
