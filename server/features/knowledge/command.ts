import type { Command } from "commander";
import { openLog } from "../../base/index.js";
import { runUntilStopped } from "../../core/index.js";
import { Store } from "../../store/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { SETTINGS, type SettingName } from "../setting-table.js";
import { resolveSettings } from "../settings.js";
import { performAction } from "./cli/actions.js";
import { defineCommands } from "./cli/subcommands.js";
import { startKnowledgeServer } from "./rest/server.js";

const DEFAULT_PORT = 8000;
const STORAGE: SettingName[] = ["dataDir", "databaseUrl", "maxDocumentBytes", "maxUnpackedBytes", "extractTimeout"];
const EXPOSURE: SettingName[] = ["host", "publicUrl", "auth", "trustProxy", "rateLimit", "maxRequestBytes"];

export function define(command: Command): void {
  defineCommands(command, {
    lastIsText: false,
    addFlags: (sub) => addSettingFlags(sub, STORAGE),
    async perform(action, report, sub) {
      const settings = await resolveSettings([], givenFlags(sub));
      const store = new Store(settings);
      return performAction(action, { settings, store, report }).finally(() => store.close());
    },
  });
  const server = command
    .command("server")
    .description("serve the datasets as a REST API under /v1")
    .option("--port <port>", `${SETTINGS.port.help} (default: ${DEFAULT_PORT})`);
  addSettingFlags(server, [...EXPOSURE, ...STORAGE, "logFormat"]).action(() => serve(givenFlags(server)));
}

async function serve(flags: Record<string, unknown>): Promise<void> {
  // The port in gptserve.yaml is that of `serve`, which may be running too.
  const settings = await resolveSettings([], { port: process.env.GPTSERVE_PORT || String(DEFAULT_PORT), ...flags });
  const log = await openLog(settings.logFormat);
  const { localUrl, publicUrl, close } = await startKnowledgeServer(settings, log);
  const lines = [
    `Knowledge API: ${localUrl}`,
    ...(publicUrl ? [`Public URL: ${publicUrl}`] : []),
    `Docs: ${localUrl}/docs`,
    ...(settings.auth === "link"
      ? ["Whoever has this link can read and delete every dataset, so keep it secret."]
      : []),
  ];
  await runUntilStopped(lines.join("\n"), close, log);
}
