import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { hashOf, type Logger } from "../base/index.js";
import { isRemote } from "../loader/index.js";
import { type McpService, runFailure } from "../mcp/index.js";
import { memoryQueue, Runs } from "../runs/index.js";
import type { Store } from "../store/index.js";
import { callerFor } from "./callers.js";
import type { Settings } from "./settings.js";

export interface RunsWiring {
  readonly store: Store;
  readonly log: Logger;
  readonly perform: McpService["perform"];
}

export function createRuns(settings: Settings, { store, log, perform }: RunsWiring): Runs {
  // All apps of an account share the default data folder, so there an app is known by its sources.
  const sources = settings.sources.map(({ source }) => (isRemote(source) ? source : resolve(source)));
  return new Runs({
    store,
    log,
    perform,
    failure: runFailure,
    limits: settings,
    queue: memoryQueue(settings.maxRuns),
    app: hashOf(sources.sort().join("\n"), 16),
    hasStore: () => existsSync(join(settings.dataDir, "gptserve.db")),
    hooks: {},
    callerOf: (stored) => ({ ...stored, workspace: callerFor({ user: stored.id }, settings).workspace }),
  });
}
