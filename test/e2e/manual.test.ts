import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { call, connect, serve } from "../support/serve.js";

const PAGES = ["README.md", "examples/README.md", ...readdirSync(join(repoRoot, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(repoRoot, path), "utf8") }));

const BLOCKS = PAGES.flatMap(({ path, text }) =>
  [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, code], index) => ({
    name: `${path.replace(/\W/g, "-")}-${index + 1}`,
    language: language || (/^(name|credential|tools|parameter|description):/im.test(code) ? "gpt" : "text"),
    code,
  })),
);
const written = (...languages: string[]) => BLOCKS.filter(({ language }) => languages.includes(language));

/** What the examples that are only a part of a component take for granted. */
const AROUND_A_FRAGMENT = `
import { useCallTool, useFileUrl, useModelContext, useOwnProgress, useToolResult, useWidgetState } from "gptserve/widget";
import { Link, MemoryRouter, Route, Routes } from "react-router";
declare const Pizza: () => null;`;

test("the TypeScript examples compile", { timeout: 120_000 }, () => {
  const modules = written("ts", "tsx").map(({ name, language, code }) => [
    `${name}.${language}`,
    /^import /m.test(code) ? code : `${AROUND_A_FRAGMENT}\nexport function Example() {\n${code}}`,
  ]);
  expect(modules.length).toBeGreaterThan(5);
  const compilerOptions = {
    typeRoots: [join(repoRoot, "node_modules/@types")],
    noUnusedLocals: false,
    noUnusedParameters: false,
    isolatedDeclarations: false,
    paths: {
      gptserve: [join(repoRoot, "dist/server/index.d.ts")],
      "gptserve/widget": [join(repoRoot, "dist/widgets/kit/index.d.ts")],
      "gptserve/widget/ui": [join(repoRoot, "dist/widgets/ui/public.d.ts")],
    },
  };
  const cwd = folder({
    "package.json": '{"type":"module"}',
    "tsconfig.json": JSON.stringify({ extends: join(repoRoot, "tsconfig.json"), compilerOptions, include: ["."] }),
    ...Object.fromEntries(modules),
  });
  symlinkSync(join(repoRoot, "node_modules"), join(cwd, "node_modules"));
  const tsc = join(repoRoot, "node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc, "--pretty", "false"], { cwd, encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});

test.for(written("gpt"))("the GPTScript of $name parses into tools", async ({ code }) => {
  const { stdout, stderr } = await cli(["parse", join(folder({ "a.gpt": code }), "a.gpt")]);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).nodes[0]).toHaveProperty("toolNode");
});

test("the YAML and JSON examples parse", () => {
  for (const { code } of written("yaml", "json")) expect(load(code)).toBeTypeOf("object");
});

test("the shell examples are valid, and use only commands and flags that exist", () => {
  const commands = JSON.parse(readFileSync(join(repoRoot, "test/contract/recorded/commands.json"), "utf8"));
  for (const { name, code } of written("sh")) {
    expect(spawnSync("sh", ["-n"], { input: code }).status, name).toBe(0);
    for (const [line, command] of code.replaceAll("\\\n", "").matchAll(/\bgptserve (\w+)[^#|\n]*/g)) {
      const usages = Object.keys(commands).filter((usage) => usage.split(/[ |]/)[1] === command);
      const known = usages.flatMap((usage) => Object.keys(commands[usage]));
      const unknown = (line.match(/(?<= )--?[a-z][\w-]*/g) ?? []).filter((flag) => !known.includes(flag));
      expect([usages.length > 0, unknown], line).toEqual([true, []]);
    }
  }
});

test("the README's tool is served as it says", async () => {
  const [{ code }] = written("gpt");
  const client = await connect((await serve([folder({ "dice.gpt": code })])).url);
  expect((await call(client, "roll", { sides: 1 })).structuredContent).toEqual({ sides: 1, roll: 1 });
});

test("every link leads somewhere, and the README lists every page", () => {
  for (const { path, text } of PAGES) {
    const links = [...text.replace(/^```.*?^```$|`[^`\n]*`/gms, "").matchAll(/\]\((?!\w+:|#)([^)#]+)/g)];
    expect(links.map(([, link]) => link).filter((link) => !existsSync(join(repoRoot, dirname(path), link)))).toEqual(
      [],
    );
    if (path !== "README.md") expect(PAGES[0].text).toContain(`](${path})`);
  }
});
