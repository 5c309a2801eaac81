import type { Caller } from "../../runtime/index.js";
import { mayCall } from "./callable.js";
import { ancestorsOf, type Model, type Node, type Resource, resourceAt } from "./model.js";

/** The model, with what is looked up by name or by parent. */
export interface Indexed extends Model {
  /** Those under each resource's records; under `undefined`, those under none. */
  readonly children: ReadonlyMap<Resource | undefined, readonly Resource[]>;
}

export function indexed(model: Model): Indexed {
  const children = new Map<Resource | undefined, Resource[]>();
  for (const resource of new Set(model.resources.values())) {
    // The owner may list projects under people, and people under projects.
    const parent = ancestorsOf(model, resource).includes(resource) ? undefined : resourceAt(model, resource.parent);
    children.set(parent, [...(children.get(parent) ?? []), resource]);
  }
  return { ...model, children };
}

/** The model as one caller may use it. Screens name only the tools that `usable` lets through. */
export interface View extends Indexed {
  usable(node: Node | undefined): Node | undefined;
}

export type Viewer = Pick<Caller, "signedIn" | "scopes">;

export const viewOf = (model: Indexed, caller: Viewer): View => ({
  ...model,
  usable: (node) => (node && mayCall(node, caller) ? node : undefined),
});

export const usableOf = (view: View, nodes: readonly (Node | undefined)[]): Node[] =>
  nodes.flatMap((node) => view.usable(node) ?? []);

/** The tool whose screen lists a resource's records. */
export const listOf = (view: View, { tools }: Resource): Node | undefined =>
  view.usable(tools.list) ?? view.usable(tools.search);

/** A resource's tools that take one record, without the one that reads it. */
export const recordTools = (view: View, { tools, onRecord }: Resource): Node[] =>
  usableOf(view, [tools.update, tools.replace, tools.delete, ...onRecord]);

/**
 * The tools by which a user enters the resources under `parent`. A resource's list leads on to the rest of it. Without
 * one, its other tools stand here, and so do those of the resources under it if nothing shows its record either.
 */
export function entrances(view: View, parent: Resource | undefined): Node[] {
  return (view.children.get(parent) ?? []).flatMap((resource) => {
    const [list, read] = [listOf(view, resource), view.usable(resource.tools.read)];
    if (list) return [list];
    const others = usableOf(view, [resource.tools.create, ...resource.onCollection]);
    return read ? [read, ...others] : [...others, ...recordTools(view, resource), ...entrances(view, resource)];
  });
}
