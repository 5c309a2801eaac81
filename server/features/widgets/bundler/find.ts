import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { codeOf, displayPath, type Problem, toProblem } from "../../../base/index.js";
import type { WidgetSource } from "./types.js";

/** Lists `NAME/widget.tsx` and `NAME.tsx`, or the same with `.html`, in each folder. Names that start with `.` or `_` are not widgets. */
export function findWidgets(dirs: readonly string[]): { sources: WidgetSource[]; problems: Problem[] } {
  const sources: WidgetSource[] = [];
  const problems: Problem[] = [];

  function list(dir: string): string[] {
    try {
      return readdirSync(dir).sort();
    } catch (error) {
      if (codeOf(error) !== "ENOENT") problems.push(toProblem(error, { file: displayPath(dir) }));
      return [];
    }
  }

  function sourceAt(dir: string, entry: string): WidgetSource | undefined {
    const path = join(dir, entry);
    if (/^[._]|^node_modules$|\.(test|spec|stories)\.tsx$/i.test(entry) || !existsSync(path)) return undefined;
    if (!statSync(path).isDirectory()) {
      const [, name] = /^(.+)\.(?:tsx|html)$/i.exec(entry) ?? [];
      return name ? { name, dir, file: path } : undefined;
    }
    const main = list(path).findLast((name) => /^widget\.(tsx|html)$/i.test(name));
    return main ? { name: entry, dir, file: join(path, main) } : undefined;
  }

  for (const dir of new Set(dirs.map((path) => resolve(path)))) {
    const byName = new Map<string, WidgetSource>();
    for (const source of list(dir).flatMap((entry) => sourceAt(dir, entry) ?? [])) {
      const first = byName.get(source.name);
      if (!first) byName.set(source.name, source);
      else {
        problems.push({
          severity: "error",
          message: `the widget "${source.name}" is already defined by ${displayPath(first.file)}`,
          at: { file: displayPath(source.file) },
          fix: "Rename or remove one of them.",
        });
      }
    }
    sources.push(...byName.values());
  }
  return { sources, problems };
}
