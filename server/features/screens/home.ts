import { headingOf, labelledTargets } from "./labels.js";
import { listScreen } from "./list.js";
import { type Node, resourceAt } from "./model.js";
import { byWeight } from "./order.js";
import { pickerFrom } from "./pickers.js";
import { targetOf } from "./targets.js";
import type { HomeResource, HomeScreen, Picker, Target } from "./types.js";
import { entrances, usableOf, type View } from "./view.js";

export function homeScreen(view: View, title: string): HomeScreen {
  const unplaced = usableOf(view, [...view.nodes.values()]).filter((node) => !node.resource && node.givesData);
  const all = [...byWeight(view, entrances(view, undefined)), ...unplaced];
  const shown = all.filter(
    (node) => node.role === "read" || (node.listing && (node.role !== "action" || !node.resource)),
  );
  const resources = labelledTargets(view, shown, {}).map((target): HomeResource => {
    const node = view.nodes.get(target.tool);
    const tools = resourceAt(view, node?.resource)?.tools;
    const create = view.usable(tools?.create);
    const search = [node, tools?.search].map((one) => one && searchWith(view, one)).find(Boolean);
    return { label: target.label, target, create: create && targetOf(view, create), search };
  });
  const asks = ({ target }: HomeResource): number => Number(target.asks === "required");
  const offered = new Set(resources.flatMap(({ target, create }) => [target.tool, create?.tool]));
  const actions = labelledTargets(
    view,
    all.filter(({ name }) => !offered.has(name)),
    {},
  );
  return { kind: "home", title, resources: resources.sort((a, b) => asks(a) - asks(b)), actions };
}

function searchWith(view: View, list: Node): Picker | undefined {
  const picker = list.listing?.search && pickerFrom(view, list, undefined, undefined);
  return picker?.search ? picker : undefined;
}

/** A list that needs nothing but a text to look for. */
export interface Search {
  readonly label: string;
  readonly picker: Picker;
  /** Reads one of its rows. */
  readonly open: Target | undefined;
}

export function searchesIn(view: View): Search[] {
  return byWeight(
    view,
    [...view.nodes.values()].filter(({ listing }) => listing?.search),
  ).flatMap((node) => {
    const picker = searchWith(view, node);
    return picker ? [{ label: headingOf(view, node), picker, open: listScreen(view, node).open }] : [];
  });
}
