import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { isRemote, type Program } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { BUILT_IN_DIR, isBuiltIn } from "./bundler/built-ins.js";
import type { Widget } from "./bundler/types.js";

/** Each `public` folder that lies beside local tools or an app's widgets, or in a folder given as a source. */
export function publicFolders({ sources }: Settings, program: Program, widgets: readonly Widget[]): string[] {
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

export function widgetFolders({ widgets, sources }: Settings, program: Program): readonly string[] {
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
  // A built-in tool has no folder.
  const local = program.tools.filter(({ dir, remoteRoot }) => isAbsolute(dir) && !remoteRoot);
  const besideTools = [...new Set(local.map(({ dir }) => dir))].map((dir) => join(dir, "widgets"));
  // Our own widgets/ lies beside examples/, and is not an app's.
  return [...new Set([...besideTools, ...near])].filter((dir) => dir !== BUILT_IN_DIR);
}
