import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { displayPath, PACKAGE_ROOT, type Problem } from "../base/index.js";
import { loadWidgets } from "../bundler/index.js";
import { isRemote, loadSources, type Program, type Tool } from "../loader/index.js";
import { buildCatalog, type Catalog } from "../mcp/index.js";
import { loadOptionsOf } from "./load-options.js";
import { createAppModels } from "./runtime.js";
import type { Settings } from "./settings.js";

export interface LoadedApp {
  readonly catalog: Catalog;
  readonly problems: readonly Problem[];
}

/** Text → program → catalog. */
export async function loadApp(settings: Settings): Promise<LoadedApp> {
  const { sources, cacheDir } = settings;
  const program = await loadSources(sources, loadOptionsOf(settings));
  const built = await loadWidgets({ dirs: widgetFolders(settings, program), cacheDir });
  const models = createAppModels(settings);
  const hasModel = (tool: Tool): boolean => models.canServe(tool.settings.modelName || settings.defaultModel);
  const catalog = buildCatalog(program, { ...settings, widgets: built.widgets, hasModel });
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
  return { catalog, problems: [...program.problems, ...missing, ...built.problems, ...catalog.problems] };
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
  return [...new Set([...besideTools, ...near])].filter((dir) => dir !== join(PACKAGE_ROOT, "widgets"));
}
