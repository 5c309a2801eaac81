import { resolve } from "node:path";
import { describeProblem, GptserveError } from "../base/index.js";
import { createApp, type Endpoints, logProblems } from "../core/index.js";
import { FEATURES } from "../features/index.js";
import type { Registry } from "../features/modules/registry.js";
import { resolveSettings } from "../features/settings.js";
import { Mount, serveHttp } from "../transport/http/index.js";

export interface Starting {
  /** Settles once all is loaded and served. */
  readonly ready: Promise<Endpoints>;
  readonly mount?: Mount;
  close(): Promise<void>;
}

/** Serves what a program has defined: on a port, or through the program's own Express app. */
export async function start(registry: Registry, where: { port?: number } | "mounted"): Promise<Starting> {
  const flags = where === "mounted" ? { tunnel: false } : where.port === undefined ? {} : where;
  const settings = await resolveSettings([], flags, { registry, file: resolve("createServer") });
  const app = await createApp(settings, FEATURES, { mode: "serve" });
  const mount = where === "mounted" ? new Mount(app) : undefined;
  const ready = app.load().then(({ problems }) => {
    const failure = settings.strict && problems.find(({ severity }) => severity === "error");
    if (failure) throw new GptserveError("invalid", describeProblem(failure));
    logProblems(problems, app.log);
    return serveHttp(app, mount?.bind);
  });
  // A failed start was already reported, and left nothing open.
  return { ready, mount, close: () => ready.then(app.close, () => {}) };
}
