import type { Shape } from "../../openapi/index.js";
import { methodOf } from "./callable.js";
import { displayOf, isTrimmed } from "./display.js";
import { headingOf, labelledTargets } from "./labels.js";
import { type Node, type Resource, resourceAt, shapeIn } from "./model.js";
import { filteredLists, linksOf } from "./related.js";
import { has, type Known, type RecordAtHand, targetOf } from "./targets.js";
import type { OutcomeScreen, RecordParts, RecordScreen, Target } from "./types.js";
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

export function outcomeScreen(view: View, node: Node): OutcomeScreen {
  const resource = resourceAt(view, node.resource);
  const effects = { create: "create", update: "update", replace: "update", delete: "delete" } as const;
  const effect = Object.entries(effects).find(([role]) => role === node.role)?.[1] ?? "action";
  const shape = shapeIn(node);
  // An edit may have changed the name that is the record's id.
  const isInReply = !isTrimmed(node) && (resource?.id ?? []).every(({ field }) => has(shape, field));
  const isAbout = effect === "create" || (effect === "update" && isInReply);
  const known = { call: node, record: resource && isAbout ? { resource, shape, at: [] } : undefined };
  const parent = resourceAt(view, resource?.parent);
  const reads = effect === "delete" ? [] : [resource?.tools.read, effect === "action" ? parent?.tools.read : undefined];
  return {
    kind: "outcome",
    self: targetOf(view, node),
    title: headingOf(view, node),
    ...displayOf(node, effect === "action" ? undefined : resource),
    noun: resource?.noun,
    effect,
    record: node.record,
    open: reads.map((read) => readyTarget(view, read, known)).find(Boolean),
    list: resource && listTarget(view, resource, { call: node }),
  };
}

/** Only if it can be called with what is known. */
export function readyTarget(view: View, node: Node | undefined, known: Known): Target | undefined {
  const target = node && view.usable(node) && targetOf(view, node, known);
  return target?.asks === "required" ? undefined : target;
}

function listTarget(view: View, resource: Resource, known: Known): Target | undefined {
  const list = listOf(view, resource);
  const target = readyTarget(view, list, known);
  return list && target?.readOnly ? { ...target, label: headingOf(view, list) } : undefined;
}

export function recordParts(view: View, call: Node, record: RecordAtHand): RecordParts {
  const { resource } = record;
  const known = { call, record };
  const tools = recordTools(view, resource).filter((one) => !replaces(one) || mayReplace(one, call, record.shape));
  const edits = tools.filter((one) => (one.role === "update" || one.role === "replace") && isEdit(one, record.shape));
  // A POST that updates tends to take a few of the fields that a PUT beside it takes.
  const edit = edits.find((one) => methodOf(one) !== "POST") ?? edits[0];
  const remove = tools.find(({ role }) => role === "delete");
  const others = [
    ...tools.filter((one) => one !== edit && one !== remove),
    ...byWeight(view, entrances(view, resource)),
  ];
  const targets = labelledTargets(view, others, known);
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

const replaces = (node: Node): boolean =>
  node.role === "replace" || (node.role === "update" && methodOf(node) === "PUT");

/** The fields that a tool saves, from inside a wrapper if it has one. */
function savedFields({ tool, outline, address }: Node): string[] {
  const ids = address.map(({ argument }) => argument.join());
  const fields = outline().inputs.filter(
    ({ place, path }) => (place === "body" || tool.kind !== "operation") && !ids.includes(path.join()),
  );
  const [first, second] = fields;
  return first?.shape.hasFields && !second
    ? [first.name, ...first.shape.keys.values()]
    : fields.map(({ name }) => name);
}

/** What is sent in a record's place must be all of it. A row may be a summary, which shows in the fields it lacks. */
function mayReplace(node: Node, call: Node, shape: Shape): boolean {
  if (node.tool.kind === "operation" && !node.tool.operation.body) return true;
  if (isTrimmed(call)) return false;
  return !call.listing || !shape.hasFields || savedFields(node).filter((key) => !has(shape, [key])).length === 0;
}

/** A PUT without a body, or with none of the record's fields, does something else: it stars, or invites. */
function isEdit(node: Node, shape: Shape): boolean {
  if (node.role === "update") return true;
  const fields = savedFields(node);
  if (node.tool.kind === "operation" && !node.tool.operation.body) return false;
  return !shape.hasFields || fields.length === 0 || fields.some((key) => has(shape, [key]));
}

/** A list that may be loaded unasked. One that is outdated, or watches for changes and so never ends, may not. */
function isQuietList(node: Node | undefined): boolean {
  if (!node?.listing || !node.readOnly) return false;
  return (
    node.tool.kind !== "operation" || !(node.tool.operation.deprecated || /\/watch\b/.test(node.tool.operation.path))
  );
}

/** The more that can be done with a resource, and the shorter its path, the more it matters. */
export function byWeight(view: View, nodes: readonly Node[]): Node[] {
  const size = (resource: Resource): number =>
    (view.children.get(resource) ?? []).reduce(
      (sum, child) => sum + size(child),
      Object.keys(resource.tools).length + resource.onRecord.length,
    );
  const weighed = nodes.map((node) => {
    const resource = resourceAt(view, node.resource);
    const steps = resource?.key.split("/").filter(Boolean).length ?? 0;
    return {
      node,
      steps: resource?.correction ? 0 : steps,
      size: resource && !resource.correction ? size(resource) : 0,
    };
  });
  return weighed.sort((a, b) => a.steps - b.steps || b.size - a.size).map(({ node }) => node);
}
