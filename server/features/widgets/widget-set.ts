import { existsSync } from "node:fs";
import { displayPath, type Problem } from "../../base/index.js";
import type { App } from "../../core/index.js";
import type { Program } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { type BuildOptions, loadWidgets } from "./bundler/load.js";
import type { Widget } from "./bundler/types.js";
import { widgetFolders } from "./folders.js";

/** An app's widgets, as last built. */
export interface WidgetSet {
  widgets: readonly Widget[];
  /** Where they were looked for. Not all of these exist. */
  dirs: readonly string[];
  problems: readonly Problem[];
  /** Built-in widgets that a later feature's tools show. */
  readonly alsoWanted: Set<string>;
  /** Has the next load look at the files again. */
  rebuild(options: Pick<BuildOptions, "builder" | "prebuild">): void;
  update(program: Program): Promise<void>;
}

export function createWidgetSet(app: App<Settings>): WidgetSet {
  let options: Parameters<WidgetSet["rebuild"]>[0] = {};
  let builtFor: string | undefined;
  const set: WidgetSet = {
    widgets: [],
    dirs: [],
    problems: [],
    alsoWanted: new Set(),
    rebuild(given) {
      [options, builtFor] = [given, undefined];
    },
    async update(program) {
      const { settings } = app;
      const dirs = widgetFolders(settings, program);
      const names = [settings.defaultWidget, ...set.alsoWanted, ...program.tools.map((tool) => tool.options.widget)];
      const wanted = [...new Set(names.flatMap((name) => name ?? []))];
      const key = JSON.stringify([dirs, wanted]);
      if (key === builtFor) return;
      builtFor = key;
      const where = { dirs, wanted, cacheDir: settings.cacheDir, limits: settings, lastGood: set.widgets };
      const { widgets, problems } = await loadWidgets({ ...options, ...where });
      const missing = settings.widgets.filter((dir) => !existsSync(dir)).map(noSuchFolder);
      Object.assign(set, { widgets, dirs, problems: [...missing, ...problems] });
    },
  };
  return set;
}

function noSuchFolder(dir: string): Problem {
  return { severity: "error", message: "no such folder", at: { file: displayPath(dir) }, fix: "Check --widgets." };
}
