// Which tools edit a record, and from what they may do so.
import type { Shape } from "../../openapi/index.js";
import { methodOf } from "./callable.js";
import { isTrimmed } from "./display.js";
import { has, isSamePath, type Model, type Node, shapeIn } from "./model.js";

/** Whether a tool takes the whole record, and so erases what it is not given. */
export const replaces = (node: Node): boolean =>
  node.role === "replace" || (node.role === "update" && methodOf(node) === "PUT");

/** The fields that a tool saves. For a body that wraps the record, those inside. */
function savedFields({ tool, outline, address }: Node): string[] {
  const fields = outline().inputs.filter(
    ({ place, path }) =>
      (place === "body" || tool.kind !== "operation") && !address.some(({ argument }) => isSamePath(path, argument)),
  );
  const [first, second] = fields;
  if (!first?.shape.hasFields || second) return fields.map(({ name }) => name);
  return [...first.shape.keys.values()].filter((key) => first.shape.field(key).keyword("readOnly") !== true);
}

/** What is sent in a record's place must be all of it. A row may be a summary, which shows in the fields it lacks. */
export function mayReplace(node: Node, call: Node, shape: Shape): boolean {
  if (isTrimmed(call)) return false;
  if (!call.listing) return true;
  return shape.hasFields ? savedFields(node).every((key) => has(shape, [key])) : call.tool.kind !== "operation";
}

/** A PUT without a body, or with none of the record's fields, does something else: it stars, merges or invites. */
export function demoteOtherPuts({ resources }: Model): void {
  for (const resource of resources.values()) {
    const { replace, read, list = resource.tools.search } = resource.tools;
    const source = read ?? list;
    if (replace?.tool.kind !== "operation") continue;
    const names = [
      ...savedFields(replace),
      ...replace.outline().inputs.flatMap(({ place, name }) => (place === "body" ? name : [])),
    ];
    const shape = source && shapeIn(source);
    const shares = shape && (!shape.hasFields || names.length === 0 || names.some((key) => has(shape, [key])));
    if (replace.tool.operation.body && shares) continue;
    delete resource.tools.replace;
    resource.onRecord.push(replace);
    replace.role = "action";
  }
}
