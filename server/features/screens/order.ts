import { type Node, type Resource, resourceAt, rowResourceOf } from "./model.js";
import type { View } from "./view.js";

/** The owner's resources come first. Of the others, those with the most to do and the shortest path. */
export function byWeight(view: View, nodes: readonly Node[]): Node[] {
  const size = (resource: Resource): number =>
    (view.children.get(resource) ?? []).reduce(
      (sum, child) => sum + size(child),
      Object.keys(resource.tools).length + resource.onRecord.length,
    );
  const weightOf = (node: Node): number => {
    const [own, ofRows] = [resourceAt(view, node.resource), rowResourceOf(view, node)];
    if (!own) return 0;
    if (own.correction) return Number.MAX_SAFE_INTEGER;
    const steps = (own.key.split(/\{\}|:/).at(-1) ?? "").split("/").filter(Boolean).length || 1;
    // An issue's comments are listed under it, and may be handled elsewhere.
    return (size(own) + (ofRows && ofRows !== own && ofRows.noun === own.noun ? size(ofRows) : 0)) / steps ** 2;
  };
  const weighed = nodes.map((node) => ({ node, weight: weightOf(node) }));
  return weighed.sort((a, b) => b.weight - a.weight).map(({ node }) => node);
}
