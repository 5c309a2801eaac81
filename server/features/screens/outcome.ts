import { hides } from "./arguments.js";
import { displayOf, isTrimmed } from "./display.js";
import { headingOf } from "./labels.js";
import { has, isSamePath, type Node, type Resource, resourceAt, shapeIn } from "./model.js";
import { listTarget, readyTarget } from "./record.js";
import { targetOf } from "./targets.js";
import type { OutcomeScreen } from "./types.js";
import type { View } from "./view.js";

const EFFECTS: Partial<Record<Node["role"], OutcomeScreen["effect"]>> = {
  create: "create",
  update: "update",
  replace: "update",
  delete: "delete",
};

export function outcomeScreen(view: View, node: Node): OutcomeScreen {
  const resource = resourceAt(view, node.resource);
  const effect = EFFECTS[node.role] ?? "action";
  const shape = shapeIn(node);
  // An edit may have changed the name that is the record's id.
  const isInReply = !isTrimmed(node) && (resource?.id ?? []).every(({ field }) => has(shape, field));
  const isAbout = effect === "create" || (effect === "update" && isInReply);
  const call = resource && effect === "update" ? withIdInBody(node, resource) : node;
  const known = { call, record: resource && isAbout ? { resource, shape, at: [] } : undefined };
  const parent = effect === "action" ? resourceAt(view, resource?.parent) : undefined;
  const reads = effect === "delete" ? [] : [resource?.tools.read, parent?.tools.read];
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

/** `PUT /pet` names its record in the body. */
function withIdInBody(node: Node, { key, id: [id] }: Resource): Node {
  const input = node
    .outline()
    .inputs.find(({ place, path }) => place === "body" && isSamePath(path.slice(1), id?.field));
  if (!input || hides(node, input.path) || node.address.some(({ resource }) => resource === key)) return node;
  return { ...node, address: [...node.address, { argument: input.path, resource: key, part: 0 }] };
}
