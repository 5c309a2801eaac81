// The one file that is loaded when a screen is first needed.
import type { Problem } from "../../base/index.js";
import { type Catalog, mayUse } from "../../core/index.js";
import { bare } from "./brief.js";
import { callablesIn } from "./callable.js";
import { applyCorrections } from "./corrections.js";
import { demoteOtherPuts } from "./edits.js";
import { findingsOf } from "./findings.js";
import { formOf } from "./form.js";
import { homeScreen, searchesIn } from "./home.js";
import { listScreen } from "./list.js";
import { buildModel } from "./model.js";
import { outcomeScreen } from "./outcome.js";
import { recordScreen } from "./record.js";
import type { Correction } from "./settings.js";
import type { FormSpec, HomeScreen, Picker, Screen } from "./types.js";
import { indexed, type Viewer, viewOf } from "./view.js";

/** The screens of one catalog. A tool is named as it is served, and an unknown one gives undefined. */
export interface Description {
  screen(tool: string, caller: Viewer): Screen | undefined;
  /** Only of a tool that this caller's widgets may call. */
  form(tool: string, caller: Viewer): FormSpec | undefined;
  home(caller: Viewer): HomeScreen;
  searches(caller: Viewer): Picker[];
  /** The served name of an operation that a model named by its id. */
  nameOf(tool: string): string;
  /** The tools that have a form. */
  names(caller: Viewer): string[];
  /** What `screens:` names that only the documents' replies can show to be missing. */
  findings(): Problem[];
}

export async function describe(catalog: Catalog, corrections: readonly Correction[]): Promise<Description> {
  const built = await buildModel(callablesIn(catalog));
  demoteOtherPuts(built);
  const applied = applyCorrections(built, corrections);
  const model = indexed(built);
  const all = [...model.nodes.values()];
  return {
    screen(tool, caller) {
      const [view, node] = [viewOf(model, caller), model.nodes.get(tool)];
      if (!node) return undefined;
      const isRecord = node.role === "read" || (node.readOnly && node.role === "action");
      const screen = (node.listing ? listScreen : isRecord ? recordScreen : outcomeScreen)(view, node);
      if (!mayUse(caller, node.access)) return bare(screen);
      return node.isForWidgets ? screen : { ...screen, modelOnly: true };
    },
    form(tool, caller) {
      const view = viewOf(model, caller);
      const node = view.usable(model.nodes.get(tool));
      return node && formOf(view, node);
    },
    home: (caller) => homeScreen(viewOf(model, caller), catalog.identity.title),
    searches: (caller) => searchesIn(viewOf(model, caller)),
    nameOf: (tool) => (model.nodes.get(tool) ?? all.find((node) => node.via && node.tool.name === tool))?.name ?? tool,
    names: (caller) => all.filter(viewOf(model, caller).usable).map(({ name }) => name),
    findings: () => corrections.flatMap((correction) => findingsOf(model, correction, applied.get(correction))),
  };
}
