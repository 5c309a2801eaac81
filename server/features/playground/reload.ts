import { dirname, resolve } from "node:path";
import { isInside, PACKAGE_ROOT, type Problem, toProblem } from "../../base/index.js";
import { type App, type Catalog, printProblems, Watcher } from "../../core/index.js";
import { isRemote } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { Builder, createWidgetSet, type WidgetSet, writeToolTypes } from "../widgets/index.js";
import { createDevState } from "./state.js";

const SOURCE = /\.(?:gpt|json|ya?ml)$/i;
const CODE = /\.(?:[cm]?[jt]s|py|go|rb|sh|php|pl)$/i;

/** Loads the app, and again on each save. The settings are read anew, since gptserve.yaml may have changed. */
export async function loadAndFollow(app: App<Settings>, readSettings: () => Promise<Settings>): Promise<void> {
  const { news, programs } = app.shared(createDevState);
  const built = app.shared(createWidgetSet);
  const builder = new Builder();
  const announce = (problems: readonly Problem[]): void => {
    printProblems(problems, app);
    news.loaded(app, problems);
  };

  async function load(settings: Settings): Promise<void> {
    built.rebuild({ builder });
    announce([...(await app.load(settings)).problems, ...(await writeToolTypes(app))]);
  }

  async function reload(changed: readonly string[]): Promise<void> {
    const code = changed.filter((path) => CODE.test(path) && !built.dirs.some((dir) => isInside(dir, path)));
    app.runtime.restartDaemons(
      (tool) => changed.includes(tool.source) || code.some((path) => isInside(tool.dir, path)),
    );
    if (!changed.some((path) => path === app.settings.identity.iconFile || affects(app.catalog, built, path))) return;
    try {
      programs.noteChanges(changed);
      await load(await readSettings());
      app.log.info(`reloaded: ${app.catalog.entries.size} tools`);
      await watcher.add(pathsOf(app, built));
    } catch (error) {
      announce([toProblem(error)]);
    }
  }

  let reloading = Promise.resolve();
  const { dataDir, cacheDir, workspace = dataDir } = app.settings;
  const watcher = new Watcher([dataDir, cacheDir, workspace], (changed) => {
    reloading = reloading.then(() => reload(changed));
  });
  app.parts.push({ drain: () => watcher.close().finally(() => builder.close()) });
  await load(app.settings).catch((error: unknown) => app.close().then(() => Promise.reject(error)));
  await watcher.add(pathsOf(app, built));
  builder.warmUp();
}

function affects({ program, problems }: Catalog, { widgets, dirs }: WidgetSet, path: string): boolean {
  return (
    SOURCE.test(path) ||
    // What is broken may be mended by a file that nothing refers to yet.
    problems.some(({ severity }) => severity === "error") ||
    dirs.some((dir) => isInside(dir, path)) ||
    widgets.some(({ inputs }) => inputs.includes(path)) ||
    program.tools.some(({ source }) => source === path)
  );
}

function pathsOf({ catalog: { program }, settings }: App, { widgets, dirs }: WidgetSet): string[] {
  const { sources, configFile, identity } = settings;
  const tools = program.tools.flatMap((tool) => [tool, ...(tool.links.steps ?? []).map((link) => link.tool)]);
  const overlays = tools.flatMap((tool) => (tool.kind === "operation" && tool.overlays) || []);
  const given = new Set([...sources.flatMap((entry) => [entry.source, ...(entry.overlays ?? [])]), ...overlays]);
  const named = [...given].filter((source) => !isRemote(source)).map((source) => resolve(source));
  const local = tools.filter(({ dir, remoteRoot }) => dir && !remoteRoot);
  // A daemon's code lies beside its file.
  const files = local.map(({ kind, source }) => (kind === "daemon" ? dirname(source) : source));
  const ours = [resolve(PACKAGE_ROOT, "widgets"), resolve(PACKAGE_ROOT, "dist")];
  const imported = widgets
    .flatMap(({ inputs }) => inputs)
    .filter(
      (path) => /\.\w+$/.test(path) && !path.includes("node_modules") && !ours.some((dir) => isInside(dir, path)),
    );
  const ofSettings = [configFile, identity.iconFile].flatMap((path) => path ?? []);
  return [...new Set([...named, ...files, ...dirs, ...imported, ...ofSettings])];
}
