import { GptserveError, type Logger } from "../base/index.js";
import type { Catalog } from "../mcp/index.js";
import { createService } from "./service.js";
import type { Settings } from "./settings.js";

/** Works on the runs that servers store, and answers no requests. Gives the function that drains and stops it. */
export async function startWorker(catalog: Catalog, settings: Settings, log: Logger): Promise<() => Promise<void>> {
  if (!settings.databaseUrl) {
    throw new GptserveError("invalid", "a worker needs PostgreSQL, and --database-url is not set", {
      fix: "Give it the servers' --database-url. On SQLite, `gptserve serve` works on its runs itself.",
    });
  }
  const baseUrl = (): string => settings.publicUrl ?? `http://127.0.0.1:${settings.port}`;
  const { store, runtime, runs } = createService(catalog, settings, { log, baseUrl });
  await store.database();
  await runs.startWorking();
  return async () => {
    await runs.close();
    await runtime.close();
    await store.close();
  };
}
