import type { Command } from "commander";
import { resolveSettings, startDevServer } from "../app/index.js";
import { createLogger } from "../base/index.js";
import { banner } from "./banner.js";
import { printProblems } from "./problems.js";
import { addSettingFlags, givenFlags } from "./setting-flags.js";
import { runUntilStopped } from "./stop.js";

export function define(command: Command): void {
  addSettingFlags(command)
    .description("serve with reload on save, and the playground")
    .argument("[source...]", "as for serve")
    .action((sources: string[]) => dev(sources, givenFlags(command)));
}

/** Unlike `serve`, it starts with nothing to serve, since the next save may mend that. */
export async function dev(sources: readonly string[], flags: Record<string, unknown>): Promise<void> {
  const readSettings = (): ReturnType<typeof resolveSettings> => resolveSettings(sources, flags);
  const settings = await readSettings();
  const log = createLogger();
  const { server, catalog } = await startDevServer(settings, { readSettings, log, onProblems: printProblems });
  const playground = `Playground: ${new URL(server.localUrl).origin}/playground`;
  await runUntilStopped(`${banner(catalog, server, settings)}\n${playground}`, server.close, log);
}
