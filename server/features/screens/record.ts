import { methodOf } from "./callable.js";
import { displayOf } from "./display.js";
import { mayReplace, replaces } from "./edits.js";
import { headingOf, labelledTargets } from "./labels.js";
import { type Node, type Resource, resourceAt, shapeIn } from "./model.js";
import { byWeight } from "./order.js";
import { filteredLists, linksOf } from "./related.js";
import { type Known, type RecordAtHand, targetOf } from "./targets.js";
import type { RecordParts, RecordScreen, Target } from "./types.js";
import { entrances, listOf, recordTools, type View } from "./view.js";

const NO_PARTS: RecordParts = { actions: [], lists: [], links: [] };

export function recordScreen(view: View, node: Node): RecordScreen {
  const resource = node.role === "read" ? resourceAt(view, node.resource) : undefined;
  const record = resource && { resource, shape: shapeIn(node), at: [], isCalled: true };
  return {
    kind: "record",
    self: targetOf(view, node),
    title: headingOf(view, node),
    ...displayOf(node, resource),
    record: node.record,
    ...(record ? recordParts(view, node, record) : NO_PARTS),
    list: resource && listTarget(view, resource, { call: node }),
  };
}

/** Only if it can be called with what is known. */
export function readyTarget(view: View, node: Node | undefined, known: Known): Target | undefined {
  const target = node && view.usable(node) && targetOf(view, node, known);
  return target?.asks === "required" ? undefined : target;
}

export function listTarget(view: View, resource: Resource, known: Known): Target | undefined {
  const list = listOf(view, resource);
  const target = readyTarget(view, list, known);
  return list && target?.readOnly ? { ...target, label: headingOf(view, list) } : undefined;
}

export function recordParts(view: View, call: Node, record: RecordAtHand): RecordParts {
  const { resource } = record;
  const known = { call, record };
  const tools = recordTools(view, resource).filter((one) => !replaces(one) || mayReplace(one, call, record.shape));
  const edits = tools.filter(({ role }) => role === "update" || role === "replace");
  // A POST that updates tends to take a few of the fields that a PUT beside it takes.
  const edit = edits.find((one) => methodOf(one) !== "POST") ?? edits[0];
  const remove = tools.find(({ role }) => role === "delete");
  // A PUT beside a PATCH is the same edit again.
  const others = tools.filter((one) => one !== edit && one !== remove && !replaces(one));
  const targets = labelledTargets(view, [...others, ...byWeight(view, entrances(view, resource))], known);
  const isList = ({ tool, asks }: Target): boolean => asks !== "required" && isQuietList(view.nodes.get(tool));
  const rank = ({ tool }: Target): number => Number(view.nodes.get(tool)?.role === "action");
  return {
    edit: edit && targetOf(view, edit, known),
    delete: remove && targetOf(view, remove, known),
    actions: targets.filter((target) => !isList(target)),
    lists: [...targets.filter(isList).sort((a, b) => rank(a) - rank(b)), ...filteredLists(view, call, record)],
    links: linksOf(view, call, record),
  };
}

/** A list that may be loaded unasked. One that is outdated, or watches for changes and so never ends, may not. */
function isQuietList(node: Node | undefined): boolean {
  if (!node?.listing || !node.readOnly) return false;
  const { tool } = node;
  return tool.kind !== "operation" || !(tool.operation.deprecated || /\/watch\b/.test(tool.operation.path));
}
