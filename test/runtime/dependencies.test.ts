import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { createApp } from "../../server/core/app.js";
import { loadOptionsOf } from "../../server/core/load-options.js";
import { resolveSettings } from "../../server/features/settings.js";
import { loadEntry } from "../../server/loader/index.js";
import { folder } from "../support/files.js";
import { fakeGitHub } from "../support/git.js";

vi.setConfig({ testTimeout: 120_000 });
Object.assign(process.env, {
  npm_config_offline: "true",
  npm_config_update_notifier: "false",
  PIP_NO_INDEX: "1",
  GOPROXY: "off",
});

const has = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;
const MANIFEST = '{"type": "module", "dependencies": {"greet": "file:./greet"}}';
const GREET = {
  "greet/package.json": '{"name": "greet", "version": "1.0.0"}',
  "greet/index.js": 'module.exports = "hi"',
};
const IMPORT = 'import greet from "greet"; console.log(greet)';
const MAIN = "#!/usr/bin/env node $GPTSCRIPT_TOOL_DIR/main.js";

async function runner(cacheDir = folder()) {
  const settings = await resolveSettings([folder()], { cacheDir });
  const lines: string[] = [];
  const note = (line: string) => void lines.push(line);
  const log = { info: note, warn: note, error: note };
  const { runtime } = await createApp(settings, [], { mode: "run", log });
  onTestFinished(() => runtime.close());
  const run = async (reference: string, subTool?: string) => {
    const { tool } = await loadEntry(reference, { ...loadOptionsOf(settings), subTool });
    const caller = { id: "owner", workspace: folder() };
    return (await runtime.run({ tool, input: "", caller, signal: new AbortController().signal })).text.trim();
  };
  return { run, cacheDir, installs: () => lines.filter((line) => line.includes("dependencies")).length };
}

test("a package.json block is installed once, for require() and import, outside the user's folder", async () => {
  const dir = folder({
    ...GREET,
    "tool.gpt": `Name: a\n#!node\nconsole.log(require("greet"))\n---\nName: b\n#!node\n${IMPORT}\n---\n!metadata:*:package.json\n${MANIFEST}`,
  });
  const before = readdirSync(dir, { recursive: true });
  const { run, installs, cacheDir } = await runner();
  expect(await Promise.all(["a", "b", "a"].map((name) => run(dir, name)))).toEqual(["hi", "hi", "hi"]);
  const later = await runner(cacheDir);
  expect(await later.run(dir)).toBe("hi");
  expect([installs(), later.installs()]).toEqual([1, 0]);
  expect(readdirSync(dir, { recursive: true })).toEqual(before);
});

test("a local package.json is installed only if it has to be, and a failure is tried again", async () => {
  const files = {
    "package.json": MANIFEST,
    "main.js": IMPORT,
    "tool.gpt": `${MAIN}\n---\nName: inline\n#!node\n${IMPORT}`,
  };
  const { run, installs } = await runner();
  const installed = folder({ ...files, "node_modules/greet/index.js": 'module.exports = "own"' });
  expect([await run(installed), installs(), await run(installed, "inline")]).toEqual(["own", 0, "own"]);
  const dir = folder({ ...files, ...GREET, "greet/package.json": "{" });
  await expect(run(dir)).rejects.toThrow(/npm, installing for .* exited/);
  writeFileSync(join(dir, "greet/package.json"), GREET["greet/package.json"]);
  expect(await run(dir)).toBe("hi");
  expect(readdirSync(dir)).not.toContain("node_modules");
});

test("a repository's package.json is installed", async () => {
  fakeGitHub().commit({ ...GREET, "package.json": MANIFEST, "main.js": IMPORT, "tool.gpt": MAIN });
  expect(await (await runner()).run("github.com/acme/kit")).toBe("hi");
});

test.skipIf(!has("python3", "-c", "import ensurepip"))("requirements.txt gets a venv", async () => {
  const wheel = folder({
    "greet.py": 'WORD = "hi"',
    "greet-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: greet\nVersion: 1\n",
    "greet-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "greet-1.dist-info/RECORD": "",
  });
  const dir = folder({
    "requirements.txt": "./greet-1-py3-none-any.whl # local",
    "tool.gpt": "#!/usr/bin/env python\nimport greet\nprint(greet.WORD)",
  });
  execFileSync("python3", ["-m", "zipfile", "-c", join(dir, "greet-1-py3-none-any.whl"), ...readdirSync(wheel)], {
    cwd: wheel,
  });
  expect(await (await runner()).run(dir)).toBe("hi");
  expect(readdirSync(dir)).toHaveLength(3);
});

test.skipIf(!has("go", "version"))("a Go tool is built", async () => {
  fakeGitHub().commit({
    "go.mod": "module kit\n",
    "main.go": 'package main\nimport "os"\nfunc main() { os.Stdout.WriteString("hi") }\n',
    "tool.gpt": "#!$GPTSCRIPT_TOOL_DIR/bin/gptscript-go-tool",
  });
  expect(await (await runner()).run("github.com/acme/kit")).toBe("hi");
});

test("a missing interpreter is named", async () => {
  const dir = folder({ "requirements.txt": "greet", "tool.gpt": "#!python3.0.0\nprint(1)" });
  await expect((await runner()).run(dir)).rejects.toThrow("needs the program python3.0.0");
});
