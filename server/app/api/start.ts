import { resolve } from "node:path";
import { createLogger, describeProblem, GptserveError } from "../../base/index.js";
import { loadApp } from "../load-app.js";
import { type RunningServer, startServer } from "../server.js";
import { resolveSettings } from "../settings.js";
import { logProblems } from "./follow.js";
import { Mount } from "./mount.js";
import type { Registry } from "./registry.js";

export interface Started {
  readonly server: RunningServer;
  readonly mount?: Mount;
}

/** Serves what a program has defined: on a port, or through the program's own Express app. */
export async function start(registry: Registry, where: { port?: number } | "mounted"): Promise<Started> {
  const flags = where === "mounted" ? { tunnel: false } : where.port === undefined ? {} : where;
  const settings = await resolveSettings([], flags, { registry, file: resolve("createServer") });
  const log = createLogger();
  const { catalog, problems } = await loadApp(settings);
  const failure = settings.strict && problems.find(({ severity }) => severity === "error");
  if (failure) throw new GptserveError("invalid", describeProblem(failure));
  logProblems(problems, log);
  const mount = where === "mounted" ? new Mount(settings) : undefined;
  return { server: await startServer(catalog, settings, log, undefined, mount?.bind), mount };
}
