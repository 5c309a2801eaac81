// What `screens:` names that is not there, as far as only the graph and the replies' schemas can tell.
import type { Problem } from "../../base/index.js";
import type { Shape } from "../../openapi/index.js";
import { hides } from "./arguments.js";
import { type Model, type Node, type Resource, resourceAt, shapeIn } from "./model.js";
import { type Correction, nearestName, warning } from "./settings.js";
import type { Path } from "./types.js";

export function findingsOf(model: Model, correction: Correction, resource: Resource | undefined): Problem[] {
  const place = `"screens.${correction.name}"`;
  if (!resource) {
    // Its unknown tools have been reported.
    if (Object.values(correction.tools).some(Boolean)) return [];
    const names = [...model.resources.values()].map(({ label }) => label.toLowerCase());
    const fix = `${names.length > 0 ? `${nearestName(correction.name, names)} Or name` : "Name"} its tools, as with "list".`;
    return [warning(`${place} matches no kind of record`, fix, correction.at())];
  }
  const { list, read } = resource.tools;
  const records = [read, list].flatMap((node) => (node ? [shapeIn(node)] : []));
  const reply = list ? [list.outline().reply] : [];
  const paging = correction.paging || undefined;
  const split = (names: readonly string[] | undefined): Path[] => names?.map((name) => name.split(".")) ?? [];
  const next = paging?.style === "cursor" && paging.next?.from === "reply" ? paging.next.field : undefined;
  const field = (key: string, paths: readonly (Path | undefined)[], shapes: readonly Shape[]): Problem[] =>
    paths.flatMap((path) => {
      const known = path && knownInstead(path, shapes);
      if (!path || !known) return [];
      const message = `"${key}" of ${place} names "${path.join(".")}", which the reply's schema does not list`;
      return [warning(message, nearestName(path.join("."), known), correction.at(key))];
    });
  const argument = (key: string, paths: readonly (Path | false | undefined)[]): Problem[] =>
    paths.flatMap((path) => {
      const known = list ? argumentsOf(list) : [];
      if (!path || !list || known.includes(path.join("."))) return [];
      const message = `"${key}" of ${place} names "${path.join(".")}", which is not an argument of "${list.name}"`;
      return [warning(message, nearestName(path.join("."), known), correction.at(key))];
    });
  const forList = (["columns", "rows", "total", "search", "paging"] as const).filter((key) => correction[key]);
  return [
    ...field("id", [correction.id], records),
    ...field("title", [correction.title], records),
    ...field("columns", split(correction.columns), list ? [shapeIn(list)] : []),
    ...field("hidden", split(correction.hidden), records),
    ...field("rows", [correction.rows], reply),
    ...field("total", [correction.total], reply),
    ...field("paging", [next], reply),
    ...argument("search", [correction.search]),
    ...argument("paging", [paging && "argument" in paging && paging.argument, paging?.size]),
    ...(list || correction.tools.list ? [] : forList).map((key) =>
      warning(`"${key}" of ${place} has no effect without a list`, 'Name a tool under "list".', correction.at(key)),
    ),
    ...withoutId(model, correction, resource),
  ];
}

const argumentsOf = (node: Node): string[] =>
  node.outline().inputs.flatMap(({ path }) => (hides(node, path) ? [] : [path.join(".")]));

/** The fields that there are, if every shape lists its fields and none has this one. */
function knownInstead(path: Path, shapes: readonly Shape[]): string[] | undefined {
  const known: string[] = [];
  for (const shape of shapes) {
    const keysAt = (depth: number): string[] => [...shape.at(path.slice(0, depth)).item.keys.values()];
    const depth = path.findIndex((key, at) => !keysAt(at).includes(key));
    if (depth === -1 || keysAt(depth).length === 0) return undefined;
    known.push(...keysAt(depth).map((key) => [...path.slice(0, depth), key].join(".")));
  }
  return known.length > 0 ? known : undefined;
}

/** A tool that cannot be told which record is meant. */
function withoutId(model: Model, correction: Correction, resource: Resource): Problem[] {
  const field = resource.id.at(-1)?.field.at(-1);
  const { read, update, delete: remove } = correction.tools;
  const named = Object.entries({ read, update, delete: remove, lists: correction.lists });
  return named.flatMap(([key, names]) =>
    [names || []].flat().flatMap((name) => {
      const node = model.nodes.get(name);
      if (!node || !field || node.address.some((part) => resourceAt(model, part.resource) === resource)) return [];
      const fix = `Call one "${field}" or "${resource.noun.replaceAll(" ", "_")}_id", or name its field under "id".`;
      return [
        warning(
          `no argument of "${name}" is known to take the id of "screens.${correction.name}"`,
          fix,
          correction.at(key),
        ),
      ];
    }),
  );
}
