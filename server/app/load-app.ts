import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { displayPath, type Problem } from "../base/index.js";
import { BUILT_IN_DIR, type BuildOptions, isBuiltIn, loadWidgets, type Widget } from "../bundler/index.js";
import { isRemote, loadSources, type Program, type Tool } from "../loader/index.js";
import { buildCatalog, type Catalog, PASSAGES_WIDGET } from "../mcp/index.js";
import { appIdentity } from "./identity/resolve.js";
import { loadOptionsOf } from "./load-options.js";
import { createAppModels } from "./runtime.js";
import type { Settings } from "./settings.js";

export interface LoadedApp {
  readonly catalog: Catalog;
  readonly program: Program;
  readonly widgets: readonly Widget[];
  /** Where widgets were looked for. Not all of these exist. */
  readonly widgetDirs: readonly string[];
  readonly problems: readonly Problem[];
}

/** Text → program → catalog. */
export async function loadApp(
  settings: Settings,
  options: Pick<BuildOptions, "builder" | "lastGood" | "prebuild"> & { readonly program?: Program } = {},
): Promise<LoadedApp> {
  const { sources, cacheDir, code } = settings;
  const ofFiles = options.program ?? (await loadSources(sources, loadOptionsOf(settings)));
  const program = code?.addedTo(ofFiles) ?? ofFiles;
  const widgetDirs = widgetFolders(settings, program);
  const ofKnowledge = settings.knowledge.length > 0 ? PASSAGES_WIDGET : undefined;
  const wanted = [settings.defaultWidget, ofKnowledge, ...program.tools.map((tool) => tool.options.widget)].flatMap(
    (name) => name ?? [],
  );
  const built = await loadWidgets({ ...options, dirs: widgetDirs, wanted, cacheDir, limits: settings });
  const { widgets } = built;
  const catalog = catalogOf(settings, program, widgets);
  const missing = settings.widgets
    .filter((dir) => !existsSync(dir))
    .map(
      (dir): Problem => ({
        severity: "error",
        message: "no such folder",
        at: { file: displayPath(dir) },
        fix: "Check --widgets.",
      }),
    );
  const app = {
    catalog,
    program,
    widgets,
    widgetDirs,
    problems: [...settings.identity.problems, ...program.problems, ...missing, ...built.problems, ...catalog.problems],
  };
  if (code) code.loaded = app;
  return app;
}

export function catalogOf(settings: Settings, program: Program, widgets: readonly Widget[]): Catalog {
  const publicDirs = publicFolders(settings, program, widgets);
  const models = createAppModels(settings);
  const hasModel = (tool: Tool): boolean => models.canServe(tool.settings.modelName || models.defaultModel);
  const catalog = buildCatalog(program, {
    ...settings,
    app: appIdentity(settings.identity, program),
    widgets,
    publicDirs,
    hasModel,
    extras: settings.code?.extras(),
  });
  settings.code?.serves(catalog);
  return catalog;
}

/** Each `public` folder that lies beside local tools or an app's widgets, or in a folder given as a source. */
function publicFolders({ sources }: Settings, program: Program, widgets: readonly Widget[]): string[] {
  const apps = new Set([
    ...program.tools.filter((tool) => !tool.remoteRoot && !isRemote(tool.source)).map((tool) => tool.dir),
    ...widgets.filter((widget) => !isBuiltIn(widget)).map(({ dir }) => dirname(dir)),
    ...sources.filter(({ source }) => !isRemote(source)).map(({ source }) => resolve(source)),
  ]);
  return [...apps]
    .filter(isAbsolute)
    .map((dir) => join(dir, "public"))
    .filter((dir) => existsSync(dir));
}

function widgetFolders({ widgets, sources }: Settings, program: Program): readonly string[] {
  if (widgets.length > 0) return widgets;
  const near = sources
    .filter(({ source }) => !isRemote(source))
    .map(({ source }) => {
      const path = resolve(source);
      const inside = join(path, "widgets");
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
      return isFolder && existsSync(inside) ? inside : join(dirname(path), "widgets");
    });
  // A remote source's widgets are left out, as building one can read any local file.
  const besideTools = [...new Set(program.tools.filter((tool) => !tool.remoteRoot).map((tool) => tool.dir))].map(
    (dir) => join(dir, "widgets"),
  );
  // Our own widgets/ lies beside examples/, and is not an app's.
  return [...new Set([...besideTools, ...near])].filter((dir) => dir !== BUILT_IN_DIR);
}
