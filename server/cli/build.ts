import type { Command } from "commander";
import { loadApp, resolveSettings, writeToolTypes } from "../app/index.js";
import { displayPath, formatBytes, GptserveError } from "../base/index.js";
import { isBuiltIn } from "../bundler/index.js";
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
  const app = await loadApp(settings, { prebuild: "own" });
  const problems = [...app.problems, ...(await writeToolTypes(app))];
  printProblems(problems);
  const own = app.widgets.filter((widget) => !isBuiltIn(widget));
  for (const { file, html } of own) console.log(`built ${displayPath(file)} (${formatBytes(Buffer.byteLength(html))})`);
  if (problems.some(({ severity }) => severity === "error")) throw new GptserveError("invalid", "not everything built");
  if (own.length === 0) console.log("There is no widget to build. The built-in ones come prebuilt.");
}
