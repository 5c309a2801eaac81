import { labelledTargets } from "./labels.js";
import { type Node, resourceAt } from "./model.js";
import { byWeight } from "./order.js";
import { pickerFrom } from "./pickers.js";
import { targetOf } from "./targets.js";
import type { HomeResource, HomeScreen, Picker } from "./types.js";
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

/** The lists that need nothing but a text to look for. */
export function searchesIn(view: View): Picker[] {
  const lists = [...view.nodes.values()].filter(({ listing }) => listing?.search);
  return byWeight(view, lists).flatMap((node) => searchWith(view, node) ?? []);
}
