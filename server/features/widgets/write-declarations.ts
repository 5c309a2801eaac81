import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { displayPath, messageOf, type Problem } from "../../base/index.js";
import type { App } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { toolTypes } from "./declarations.js";
import { createWidgetSet } from "./widget-set.js";

/** Writes `gptserve.d.ts` into each widgets folder, where it differs. */
export function writeToolTypes(app: App<Settings>): Problem[] {
  const dirs = app.shared(createWidgetSet).dirs.filter((dir) => existsSync(dir));
  const types = dirs.length > 0 ? toolTypes(app.catalog) : "";
  return dirs.flatMap((dir): Problem[] => {
    const file = join(dir, "gptserve.d.ts");
    try {
      if (!existsSync(file) || readFileSync(file, "utf8") !== types) writeFileSync(file, types);
      return [];
    } catch (error) {
      return [
        {
          severity: "warning",
          message: `the tools' types were not written: ${messageOf(error)}`,
          at: { file: displayPath(file) },
        },
      ];
    }
  });
}
