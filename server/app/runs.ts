import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { hashOf, type Logger } from "../base/index.js";
import { isRemote } from "../loader/index.js";
import { type McpService, runFailure } from "../mcp/index.js";
import { FileKeeper, memoryQueue, PostgresQueue, RunFiles, type RunHooks, Runs } from "../runs/index.js";
import type { Store } from "../store/index.js";
import { callerFor } from "./callers.js";
import type { Settings } from "./settings.js";

export interface RunsWiring {
  readonly store: Store;
  readonly log: Logger;
  readonly hooks: RunHooks;
  readonly perform: McpService["perform"];
}

export function createRuns(settings: Settings, { store, log, hooks, perform }: RunsWiring): Runs {
  // All apps of an account share the default data folder, so there an app is known by its sources.
  const sources = settings.sources.map(({ source }) => (isRemote(source) ? source : resolve(source)));
  const { databaseUrl: url, maxRuns: concurrency } = settings;
  return new Runs({
    store,
    log,
    perform,
    failure: runFailure,
    limits: settings,
    queue: url ? new PostgresQueue({ store, url, concurrency, log }) : memoryQueue(concurrency),
    // A PostgreSQL database holds one app, whose paths may differ between machines.
    app: url ? "shared" : hashOf(sources.sort().join("\n"), 16),
    hasStore: () => hasStore(settings),
    hooks,
    callerOf: (stored) => ({ ...stored, workspace: callerFor({ user: stored.id }, settings).workspace }),
  });
}

export function createRunFiles(settings: Settings, store: Store, log: Logger): { files: RunFiles; keeper: FileKeeper } {
  const privateDirs = [settings.dataDir, settings.cacheDir, settings.configFile].filter((path) => path !== undefined);
  return {
    files: new RunFiles(store, settings, () => hasStore(settings)),
    keeper: new FileKeeper({ store, log, privateDirs, limits: settings }),
  };
}

function hasStore({ databaseUrl, dataDir }: Settings): boolean {
  return databaseUrl !== undefined || existsSync(join(dataDir, "gptserve.db"));
}
