import { dirname, resolve } from "node:path";
import { describeProblem, isInside, type Logger, PACKAGE_ROOT, type Problem, toProblem } from "../../base/index.js";
import { Builder, loadPlayground } from "../../bundler/index.js";
import { Playground } from "../../http/index.js";
import { isRemote } from "../../loader/index.js";
import type { Catalog } from "../../mcp/index.js";
import { type LoadedApp, loadApp } from "../load-app.js";
import { createAppModels } from "../runtime.js";
import { type RunningServer, startServer } from "../server.js";
import type { Settings } from "../settings.js";
import { writeToolTypes } from "../tool-types.js";
import { chatTurn } from "./chat.js";
import { ProgramReloader } from "./program.js";
import { Watcher } from "./watch.js";

const SOURCE = /\.(?:gpt|json|ya?ml)$/i;
const CODE = /\.(?:[cm]?[jt]s|py|go|rb|sh|php|pl)$/i;

export interface DevOptions {
  /** Called for each reload, since gptserve.yaml may have changed. */
  readonly readSettings: () => Promise<Settings>;
  readonly log: Logger;
  readonly onProblems: (problems: readonly Problem[]) => void;
}

export interface StartedDev {
  readonly server: RunningServer;
  readonly catalog: Catalog;
}

/** A server that follows its files, with the playground. */
export async function startDevServer(
  first: Settings,
  { readSettings, log, onProblems }: DevOptions,
): Promise<StartedDev> {
  const builder = new Builder();
  const programs = new ProgramReloader();
  let settings = first;
  let models = createAppModels(first);
  let app: LoadedApp;
  const load = async (changed: readonly string[], lastGood?: LoadedApp["widgets"]): Promise<LoadedApp> =>
    loadApp(settings, { builder, lastGood, program: await programs.load(settings, changed) });
  const playground = new Playground({
    page: () => loadPlayground({ cacheDir: first.cacheDir, limits: first }),
    chat: (messages, signal) => chatTurn(models, models.defaultModel, app.catalog, messages, signal),
  });
  const announce = (problems: readonly Problem[]): void => {
    onProblems(problems);
    const model = models.canServe(models.defaultModel) ? models.defaultModel : null;
    playground.loaded(
      problems.map((problem) => ({ severity: problem.severity, text: describeProblem(problem) })),
      model,
      app.catalog.app,
    );
  };
  let server: RunningServer;
  try {
    app = await load([]);
    announce([...app.problems, ...writeToolTypes(app)]);
    server = await startServer(app.catalog, settings, log, playground);
  } catch (error) {
    builder.close();
    throw error;
  }

  async function reload(changed: readonly string[]): Promise<void> {
    const code = changed.filter((path) => CODE.test(path) && !app.widgetDirs.some((dir) => isInside(dir, path)));
    server.restartDaemons((tool) => changed.includes(tool.source) || code.some((path) => isInside(tool.dir, path)));
    if (!changed.some((path) => path === settings.identity.iconFile || affects(app, path))) return;
    try {
      settings = await readSettings();
      models = createAppModels(settings);
      app = await load(changed, app.widgets);
      server.replaceCatalog(app.catalog);
      announce([...app.problems, ...writeToolTypes(app)]);
      log.info(`reloaded: ${app.catalog.entries.size} tools`);
      await watcher.add(pathsOf(app, settings));
    } catch (error) {
      announce([toProblem(error)]);
    }
  }

  let reloading = Promise.resolve();
  const watcher = new Watcher([first.dataDir, first.cacheDir, first.workspace ?? first.dataDir], (changed) => {
    reloading = reloading.then(() => reload(changed));
  });
  await watcher.add(pathsOf(app, settings));
  builder.warmUp();
  const close = async (): Promise<void> => {
    await watcher.close();
    playground.close();
    builder.close();
    await server.close();
  };
  return { server: { ...server, close }, catalog: app.catalog };
}

function affects({ program, widgets, widgetDirs, problems }: LoadedApp, path: string): boolean {
  return (
    SOURCE.test(path) ||
    // What is broken may be mended by a file that nothing refers to yet.
    problems.some(({ severity }) => severity === "error") ||
    widgetDirs.some((dir) => isInside(dir, path)) ||
    widgets.some(({ inputs }) => inputs.includes(path)) ||
    program.tools.some(({ source }) => source === path)
  );
}

function pathsOf({ program, widgets, widgetDirs }: LoadedApp, { sources, configFile, identity }: Settings): string[] {
  const named = sources.filter(({ source }) => !isRemote(source)).map(({ source }) => resolve(source));
  const local = program.tools.filter(({ dir, remoteRoot }) => dir && !remoteRoot);
  // A daemon's code lies beside its file.
  const files = local.map(({ kind, source }) => (kind === "daemon" ? dirname(source) : source));
  const ours = [resolve(PACKAGE_ROOT, "widgets"), resolve(PACKAGE_ROOT, "dist")];
  const imported = widgets
    .flatMap(({ inputs }) => inputs)
    .filter(
      (path) => /\.\w+$/.test(path) && !path.includes("node_modules") && !ours.some((dir) => isInside(dir, path)),
    );
  const ofSettings = [configFile, identity.iconFile].flatMap((path) => path ?? []);
  return [...new Set([...named, ...files, ...widgetDirs, ...imported, ...ofSettings])];
}
