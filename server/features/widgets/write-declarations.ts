import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { displayPath, type JsonSchema, messageOf, type Problem } from "../../base/index.js";
import type { App, Catalog } from "../../core/index.js";
import { linksFor } from "../../loader/index.js";
import { replySchemas } from "../../openapi/index.js";
import type { Settings } from "../settings.js";
import { toolTypes } from "./declarations.js";
import { createWidgetSet } from "./widget-set.js";

/** Writes `gptserve.d.ts` into each widgets folder, where it differs. */
export async function writeToolTypes(app: App<Settings>): Promise<Problem[]> {
  const dirs = app.shared(createWidgetSet).dirs.filter((dir) => existsSync(dir));
  const { catalog } = app;
  const types = dirs.length > 0 ? toolTypes(catalog, await repliesOf(catalog)) : "";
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

/** Only for the tools whose result is the API's own reply. */
function repliesOf({ entries }: Catalog): Promise<JsonSchema[]> {
  const wanted = [...entries].flatMap(([name, { tool, outputSchema }]) => {
    if (tool.kind !== "operation" || outputSchema || tool.options.result === "mcp") return [];
    return linksFor(tool, "output").length > 0
      ? []
      : [{ name, operation: tool.operation, fields: tool.curation?.fields }];
  });
  return replySchemas(wanted);
}
