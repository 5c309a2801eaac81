import type { Command } from "commander";
import { GptserveError } from "../base/index.js";
import { runUntilStopped } from "../core/index.js";
import { addSettingFlags, givenFlags } from "../features/setting-flags.js";
import { resolveSettings } from "../features/settings.js";
import { loadApp } from "./serve.js";

export function define(command: Command): void {
  addSettingFlags(command)
    .argument("[source...]", "the same sources as the servers have")
    .action(async (sources: string[]) => {
      const settings = await resolveSettings(sources, givenFlags(command));
      if (!settings.databaseUrl) {
        throw new GptserveError("invalid", "a worker needs PostgreSQL, and --database-url is not set", {
          fix: "Give it the servers' --database-url. On SQLite, `gptserve serve` works on its runs itself.",
        });
      }
      const app = await loadApp(settings, "worker");
      await app.store.database();
      await app.start();
      await runUntilStopped(`Working on up to ${settings.maxRuns} runs at once.`, app.close, app.log);
    });
}
