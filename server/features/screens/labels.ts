import { isPlural } from "../../openapi/index.js";
import { type Node, resourceAt } from "./model.js";
import { type Known, labelOf, targetOf } from "./targets.js";
import type { Target } from "./types.js";
import type { View } from "./view.js";
import { sentence, withDistinctLabels } from "./words.js";

/** "Issues" for a resource's list, "Issue" for its record, and for any other tool its own title. */
export function headingOf(view: View, node: Node): string {
  const resource = resourceAt(view, node.resource);
  if (node.role === "read" && resource?.label) return sentence(resource.noun);
  const isNamed = resource && (resource.correction || isPlural(resource.label));
  return node.role === "list" && isNamed ? resource.label : labelOf(node);
}

/** Targets that stand side by side. Two lists of secrets become "Actions secrets" and "Codespaces secrets". */
export function labelledTargets(view: View, nodes: readonly Node[], known: Known): Target[] {
  const labelsOf = (node: Node): string[] => {
    const resource = resourceAt(view, node.resource);
    const isEntrance = node.role === "list" || (node.role === "read" && resource?.id.length === 0);
    if (!isEntrance || !resource?.label) return [labelOf(node), labelOf(node), labelOf(node), sentence(node.name)];
    const steps = (resource.key.split(/\{\}|:/).at(-1) ?? "").split("/").filter((step) => !/^(apis?|v\d+)$/.test(step));
    return [headingOf(view, node), sentence(steps.join(" ")), labelOf(node), sentence(node.name)];
  };
  return withDistinctLabels(nodes, labelsOf).map(([node, label]) => ({ ...targetOf(view, node, known), label }));
}
