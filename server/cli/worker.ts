import type { Command } from "commander";
import { resolveSettings, startWorker } from "../app/index.js";
import { createLogger } from "../base/index.js";
import { loadCatalog } from "./serve.js";
import { addSettingFlags, givenFlags } from "./setting-flags.js";
import { runUntilStopped } from "./stop.js";

export function define(command: Command): void {
  addSettingFlags(command)
    .description("work on the background runs of servers that share a PostgreSQL database")
    .argument("[source...]", "the same sources as the servers have")
    .action(async (sources: string[]) => {
      const settings = await resolveSettings(sources, givenFlags(command));
      const log = createLogger();
      const close = await startWorker(await loadCatalog(settings), settings, log);
      await runUntilStopped(`Working on up to ${settings.maxRuns} runs at once.`, close, log);
    });
}
