import { isObject, type Problem } from "../../base/index.js";
import type { App, Catalog, ServedTool } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { BUILT_IN_DIR, createWidgetSet } from "../widgets/index.js";
import type { Description } from "./describe.js";
import { readCorrections } from "./settings.js";

export const SCREEN_TOOL = "gptserve_screen";
export const SCREEN_KEY = "gptserve/screen";

const described = new WeakMap<Catalog, Promise<Description>>();

/** The screens of the tools that are served now. They are worked out on first use, which reads each API's replies. */
export function screensOf({ catalog, settings }: App<Settings>): Promise<Description> {
  const found =
    described.get(catalog) ??
    import("./describe.js").then(({ describe }) => describe(catalog, readCorrections(settings)));
  described.set(catalog, found);
  return found;
}

/** Whether one of these built-ins shows a tool's results. An owner may have a widget of the same name. */
export function showsBuiltIn(app: App<Settings>, { widget }: ServedTool, names: readonly string[]): boolean {
  if (widget === undefined || !names.includes(widget)) return false;
  return app.shared(createWidgetSet).widgets.every(({ name, dir }) => name !== widget || dir === BUILT_IN_DIR);
}

export const showsApp = (app: App<Settings>, entry: ServedTool): boolean => showsBuiltIn(app, entry, ["app"]);

export function hasRowActions({ widget, tool }: ServedTool): boolean {
  const { actions } = tool.options.widgetOptions ?? {};
  return widget !== undefined && Array.isArray(actions) && actions.some(isObject);
}

/** What `screens:` names that only the documents' replies can show to be missing. */
export async function screenFindings(app: App<Settings>): Promise<Problem[]> {
  return readCorrections(app.settings).length > 0 ? (await screensOf(app)).findings() : [];
}
