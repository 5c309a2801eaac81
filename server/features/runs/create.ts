import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { GptserveError, hashOf } from "../../base/index.js";
import { type App, callerFor, pipelineOf, privatePaths, resultOfFailure } from "../../core/index.js";
import { isRemote } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { RunStreams } from "./event-streams.js";
import { RunFiles } from "./files/files.js";
import { FileSync } from "./files/sync.js";
import { memoryQueue } from "./memory-queue.js";
import { PostgresQueue } from "./postgres-queue.js";
import { Runs } from "./runs.js";

export interface RunServices {
  readonly runs: Runs;
  readonly files: RunFiles;
  readonly sync: FileSync;
  readonly streams: RunStreams;
}

export function createRuns(app: App<Settings>): RunServices {
  const { settings, store, log } = app;
  const { databaseUrl: url, maxRuns: concurrency } = settings;
  // All apps of an account share the default data folder, so there an app is known by its sources.
  const sources = settings.sources.map(({ source }) => (isRemote(source) ? source : resolve(source)));
  const hasStore = (): boolean => url !== undefined || existsSync(join(settings.dataDir, "gptserve.db"));
  const sync = new FileSync({ store, log, privateDirs: privatePaths(settings), limits: settings });
  const runs = new Runs({
    ...{ store, log, hasStore, hooks: sync, limits: settings },
    queue: url ? new PostgresQueue({ store, url, concurrency, log }) : memoryQueue(concurrency),
    // A PostgreSQL database holds one app, whose paths may differ between machines.
    app: url ? "shared" : hashOf(sources.sort().join("\n"), 16),
    callerOf: (stored) => ({ ...stored, workspace: callerFor({ user: stored.id }, settings).workspace }),
    async perform({ tool, args }, { caller, signal, onEvent, journal }) {
      const entry = app.catalog.entries.get(tool);
      if (!entry) throw new GptserveError("not_found", `the tool "${tool}" is no longer served`);
      return pipelineOf(app, entry)({ args, caller, signal, onEvent, journal });
    },
    failure: (error, caller) => resultOfFailure(app, caller, error),
  });
  return { runs, sync, files: new RunFiles(store, settings, hasStore), streams: new RunStreams(runs.table, settings) };
}
