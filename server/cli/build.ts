import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { loadApp, resolveSettings } from "../app/index.js";
import { displayPath, formatBytes, GptserveError } from "../base/index.js";
import { isBuiltIn } from "../bundler/index.js";
import { toolTypes } from "../mcp/index.js";
import { printProblems } from "./problems.js";
import { addSettingFlags, givenFlags } from "./setting-flags.js";

export function define(command: Command): void {
  addSettingFlags(command)
    .description("prebuild widgets, so that serving needs no build, and write the tools' types")
    .argument("[source...]", "as for serve")
    .action((sources: string[]) => build(sources, givenFlags(command)));
}

async function build(sources: readonly string[], flags: Record<string, unknown>): Promise<void> {
  const settings = await resolveSettings(sources, flags);
  const { catalog, widgets, problems } = await loadApp(settings, { prebuild: "own" });
  printProblems(problems);
  const own = widgets.filter((widget) => !isBuiltIn(widget));
  for (const { file, html } of own) console.log(`built ${displayPath(file)} (${formatBytes(Buffer.byteLength(html))})`);
  for (const dir of new Set(own.map((widget) => widget.dir))) {
    const file = join(dir, "gptserve.d.ts");
    writeFileSync(file, await toolTypes(catalog));
    console.log(`wrote ${displayPath(file)}`);
  }
  if (problems.some(({ severity }) => severity === "error")) throw new GptserveError("invalid", "not everything built");
  if (own.length === 0) console.log("There is no widget to build. The built-in ones come prebuilt.");
}
