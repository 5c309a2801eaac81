import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folder, repoRoot } from "../support/files.js";

const check = (files: Record<string, string>) =>
  spawnSync("npx", ["tsx", "scripts/check-layers.ts", folder(files)], { cwd: repoRoot, encoding: "utf8" });

test("the layer check names upward imports, bypassed doors and unknown folders", () => {
  const { status, stdout } = check({
    "base/a.ts": 'import { x } from "../cli/index.js";',
    "cli/b.ts": 'await import("../base/a.js");',
    "cli/fine.ts": 'import { y } from "../base/index.js"; import "./b.js";',
    "misc/c.ts": "",
  });
  expect(status).toBe(1);
  expect(stdout.trim().split("\n").sort()).toEqual([
    'base/a.ts: "../cli/index.js" is not in a layer below base',
    'cli/b.ts: "../base/a.js" bypasses base/index.ts',
    'misc/c.ts: "misc" is not a layer',
  ]);
});
