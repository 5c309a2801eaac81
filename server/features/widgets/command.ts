import type { Command } from "commander";
import { displayPath, formatBytes, GptserveError } from "../../base/index.js";
import { type App, createApp, type Feature, printProblems } from "../../core/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { resolveSettings, type Settings } from "../settings.js";
import { isBuiltIn } from "./bundler/built-ins.js";
import { createWidgetSet } from "./widget-set.js";
import { writeToolTypes } from "./write-declarations.js";

export function define(command: Command, features: readonly Feature<Settings>[]): void {
  addSettingFlags(command)
    .argument("[source...]", "as for serve")
    .action(async (sources: string[]) =>
      build(await createApp(await resolveSettings(sources, givenFlags(command)), features, { mode: "inspect" })),
    );
}

async function build(app: App<Settings>): Promise<void> {
  const built = app.shared(createWidgetSet);
  built.rebuild({ prebuild: "own" });
  const problems = [...(await app.load()).problems, ...(await writeToolTypes(app))];
  printProblems(problems);
  const own = built.widgets.filter((widget) => !isBuiltIn(widget));
  for (const { file, html } of own) console.log(`built ${displayPath(file)} (${formatBytes(Buffer.byteLength(html))})`);
  if (problems.some(({ severity }) => severity === "error")) throw new GptserveError("invalid", "not everything built");
  if (own.length === 0) console.log("There is no widget to build. The built-in ones come prebuilt.");
}
