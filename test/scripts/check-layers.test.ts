import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folder, repoRoot } from "../support/files.js";

const check = (files: Record<string, string>) =>
  spawnSync("npx", ["tsx", "scripts/check-layers.ts", folder(files)], { cwd: repoRoot, encoding: "utf8" });

const from = (...paths: string[]) => paths.map((path) => `import { x } from "${path}.js";`).join("\n");

test("the layer check names upward imports, bypassed doors and unknown folders", () => {
  const { status, stdout } = check({
    "base/a.ts": from("../cli/index"),
    "cli/b.ts": 'await import("../base/a.js");',
    "cli/fine.ts": 'import { y } from "../base/index.js"; import "./b.js";',
    "misc/c.ts": "",
  });
  expect(status).toBe(1);
  expect(stdout.trim().split("\n").sort()).toEqual([
    "base/a.ts: cli/index.ts is not in a layer below base",
    "cli/b.ts: base/a.ts bypasses base/index.ts",
    'misc/c.ts: "misc" is not a layer',
  ]);
});

test.each(["core/a.ts", "runtime/a.ts", "transport/http/a.ts"])(
  "%s may not import a feature, even its types",
  (file) => {
    const path = `${"../".repeat(file.split("/").length - 1)}features/runs/index.js`;
    const { status, stdout } = check({ [file]: `import type { Run } from "${path}";` });
    expect([status, stdout]).toEqual([1, expect.stringContaining(`${file}: features/runs/index.ts is a feature`)]);
  },
);

test("a feature may use only the index.ts of an earlier one", () => {
  const { stdout } = check({
    "features/index.ts": from("./first/feature", "./second/feature"),
    "features/first/feature.ts": from("../second/index"),
    "features/second/feature.ts": from("../first/index", "../first/inner"),
  });
  expect(stdout.trim().split("\n").sort()).toEqual([
    "features/first/feature.ts: features/second/index.ts is a feature that comes after features/first in features/index.ts",
    "features/second/feature.ts: features/first/inner.ts bypasses features/first/index.ts",
  ]);
});

test("a circle is refused, also through types and lazy imports", () => {
  const files = { "base/a.ts": from("./b"), "base/b.ts": 'import type { C } from "./c.js";', "base/c.ts": "" };
  expect(check(files).status).toBe(0);
  const { status, stdout } = check({ ...files, "base/c.ts": 'await import("./a.js");' });
  expect([status, stdout]).toEqual([1, "a circle: base/a.ts → base/b.ts → base/c.ts → base/a.ts\n"]);
});
