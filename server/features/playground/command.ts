import type { Command } from "commander";
import { banner, createApp, type Feature, runUntilStopped } from "../../core/index.js";
import { serveHttp } from "../../transport/http/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { resolveSettings, type Settings } from "../settings.js";
import { loadAndFollow } from "./reload.js";

export function define(command: Command, features: readonly Feature<Settings>[]): void {
  addSettingFlags(command)
    .argument("[source...]", "as for serve")
    .action((sources: string[]) => dev(sources, givenFlags(command), features));
}

/** Unlike `serve`, it starts with nothing to serve, since the next save may mend that. */
export async function dev(
  sources: readonly string[],
  flags: Record<string, unknown>,
  features: readonly Feature<Settings>[],
): Promise<void> {
  const readSettings = (): Promise<Settings> => resolveSettings(sources, flags);
  const app = await createApp(await readSettings(), features, { mode: "dev" });
  await loadAndFollow(app, readSettings);
  const endpoints = await serveHttp(app);
  await runUntilStopped(`${banner(app, endpoints)}\nPlayground: ${app.localUrl()}/playground`, app.close, app.log);
}
