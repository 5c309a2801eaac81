import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { ProcessTool, Recipe, Run } from "./recipe.js";

/** The program that a Go tool's `#!` line names, in its folder. */
export const GO_PROGRAM = "bin/gptscript-go-tool";

export async function goRecipe(tool: ProcessTool, run: Run): Promise<Recipe | undefined> {
  if (!tool.remoteRoot && existsSync(join(tool.dir, GO_PROGRAM))) return undefined;
  return {
    inputs: tool.remoteRoot ? [] : await changeTimes(tool.dir),
    copies: true,
    install: (dir) => run(["go", "build", "-buildvcs=false", "-o", join(dir, GO_PROGRAM)], tool.dir),
    setup: () => ({}),
  };
}

async function changeTimes(dir: string): Promise<string[]> {
  const names = (await readdir(dir, { recursive: true })).filter((name) => /\.go$|go\.(mod|sum)$/.test(name)).sort();
  return Promise.all(names.map(async (name) => `${name} ${(await stat(join(dir, name))).mtimeMs}`));
}
