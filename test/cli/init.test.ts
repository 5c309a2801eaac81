import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { call, connect, serve } from "../support/serve.js";

const api = {
  openapi: "3.0.3",
  info: { title: "Pets", version: "1" },
  servers: [{ url: "http://127.0.0.1:1" }],
  paths: { "/pets": { get: { operationId: "pets", summary: "Lists pets", responses: {} } } },
};

test.each([[[]], [["--widget"]], [["--openapi", "api.json"]]])("init %j passes check", async (flags: string[]) => {
  const root = folder({ "api.json": JSON.stringify(api) });
  const cwd = join(root, "app");
  expect((await cli(["init", "app", ...flags], { cwd: root })).stdout).toContain("cd app");
  expect(await cli(["check", "--strict"], { cwd })).toMatchObject({ code: 0, stdout: "Nothing found.\n" });
  expect(readdirSync(cwd)).toContain(".gitignore");
  if (flags[0] !== "--widget") return;
  expect(String(execFileSync(join(repoRoot, "node_modules/.bin/tsc"), ["-p", cwd]))).toBe("");
  const client = await connect((await serve([], { cwd })).url);
  expect(JSON.parse((await call(client, "roll", { sides: 1 })).text)).toEqual({ sides: 1, roll: 1 });
});

test("init writes nothing when a file is in the way", async () => {
  const cwd = folder({ "dice.gpt": "mine" });
  expect((await cli(["init", "--widget"], { cwd })).code).toBe(1);
  expect([readdirSync(cwd), readFileSync(join(cwd, "dice.gpt"), "utf8")]).toEqual([["dice.gpt"], "mine"]);
});
