import { GptserveError, type JsonObject } from "../../../base/index.js";
import { type App, mayUse } from "../../../core/index.js";
import { isReadOnly, type Output } from "../../../loader/index.js";
import { type Caller, checkArguments } from "../../../runtime/index.js";
import { operationsBehind } from "../../api-search/index.js";
import { type ListScreen, type Path, type Picker, screensOf, type Target } from "../../screens/index.js";
import type { Settings } from "../../settings.js";

/** A kind of record that can be found by free text. */
export interface Source {
  readonly picker: Picker;
  readonly search: Path;
  /** The screen of the tool that searches. */
  readonly list: ListScreen;
}

/** Those that the caller may search with no other argument, the most telling first. */
export async function sourcesFor(app: App<Settings>, caller: Caller): Promise<Source[]> {
  const screens = await screensOf(app);
  return screens.searches(caller).flatMap((picker) => {
    const list = screens.screen(picker.target.tool, caller);
    return picker.search && list?.kind === "list" ? [{ picker, search: picker.search, list }] : [];
  });
}

/** Runs a tool as the caller. It makes no background run and keeps no reply, which each key press would otherwise do. */
export function read(
  app: App,
  { tool: name, via }: Target,
  args: JsonObject,
  caller: Caller,
  signal: AbortSignal,
): Promise<Output> {
  const entry = app.catalog.entries.get(via ?? name);
  const tool = entry && (via ? operationsBehind(entry.tool)?.get(name) : entry.tool);
  if (!tool || !isReadOnly(tool) || entry.yields !== "output" || !mayUse(caller, entry.access)) {
    throw new GptserveError("refused", `"${name}" is not a tool that this caller can read with`);
  }
  return app.runtime.run({ tool, input: checkArguments(tool, args), caller, signal });
}
