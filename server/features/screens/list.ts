import { type JsonSchema, objectOf } from "../../base/index.js";
import type { Paging as LinkedPaging } from "../../openapi/index.js";
import { argumentsSchema, hides, needsMore, questionsOf, schemaAt } from "./arguments.js";
import { displayOf, rowsPath } from "./display.js";
import { headingOf, labelledTargets } from "./labels.js";
import { isSamePath, type Node, type Resource, resourceAt, rowResourceOf, shapeIn, wrapperIn } from "./model.js";
import { pickersOf } from "./pickers.js";
import { readyTarget, recordParts } from "./record.js";
import { targetOf } from "./targets.js";
import type { Control, ListScreen, Paging, Path, Schema } from "./types.js";
import { entrances, listOf, recordTools, usableOf, type View } from "./view.js";
import { sentence } from "./words.js";

const MAX_FILTERS = 12;
const MAX_VALUES = 50;
const CONTROL_KEYWORDS = ["type", "format", "default", "minimum", "maximum", "enum", "items"];

export function listScreen(view: View, node: Node): ListScreen {
  const resource = rowResourceOf(view, node);
  const at = wrapperIn(node, resource?.noun ?? "");
  const record = resource && { resource, shape: shapeIn(node).at(at), at };
  const open = readyTarget(view, resource?.tools.read, { call: node, record });
  const own = node.role === "action" ? undefined : resourceAt(view, node.resource);
  const row = !open && record && resource === own ? recordParts(view, node, record) : undefined;
  const steering = view.usable(node) ? steeringOf(view, node) : { filters: [] };
  const searcher = steering.search || !view.usable(node) ? undefined : searchBeside(view, node, own);
  const create = view.usable(own?.tools.create);
  const others = own ? otherTools(view, own, resource === own, row !== undefined) : [];
  // An outdated tool would ask for an id, to do what a row's own page does.
  const isSuperseded = ({ tool, role }: Node): boolean =>
    tool.kind === "operation" &&
    !!tool.operation.deprecated &&
    (role === "update" || role === "delete") &&
    !!open &&
    resource?.noun === own?.noun &&
    !!view.usable(resource?.tools[role]);
  const total = node.listing?.total;
  return {
    kind: "list",
    self: targetOf(view, node),
    title: headingOf(view, node),
    ...displayOf(node, resource),
    rows: rowsPath(node.listing?.rows),
    columns: (own?.correction ?? resource?.correction)?.columns,
    total: total && "field" in total ? total.field : undefined,
    ...steering,
    ...(searcher && { search: searcher }),
    open,
    row,
    create: create && targetOf(view, create, { call: node }),
    actions: labelledTargets(
      view,
      others.filter((one) => one !== node && !isSuperseded(one) && one.name !== searcher?.target?.tool),
      { call: node },
    ),
  };
}

/** A resource's tools that no row leads to. They ask for the record. */
function otherTools(view: View, own: Resource, hasOwnRows: boolean, showsRows: boolean): Node[] {
  const { search, read } = own.tools;
  const unreached = hasOwnRows
    ? []
    : read && view.usable(read)
      ? [read]
      : [...recordTools(view, own), ...entrances(view, own)];
  return [...usableOf(view, [search, ...own.onCollection, showsRows ? read : undefined]), ...unreached];
}

function searchBeside(view: View, list: Node, own: Resource | undefined): ListScreen["search"] {
  const other = own && listOf(view, own) === list ? view.usable(own.tools.search) : undefined;
  const search = other?.readOnly && other !== list ? steeringOf(view, other).search : undefined;
  if (!other || !search || own?.correction?.search === false) return undefined;
  const target = targetOf(view, other, { call: list });
  const filled = [search.argument, ...target.bindings.map(({ argument }) => argument)];
  return needsMore(other, filled) ? undefined : { ...search, required: undefined, target };
}

type Steering = Pick<ListScreen, "search" | "sort" | "order" | "filters" | "paging">;

function steeringOf(view: View, node: Node): Steering {
  const { listing } = node;
  if (!listing) return { filters: [] };
  const [schema, questions, pickers] = [argumentsSchema(node), questionsOf(node), pickersOf(view, node)];
  const control = (argument: Path | undefined): Control | undefined => {
    if (!argument || !takes(node, argument)) return undefined;
    const own = schemaAt(schema, argument);
    if (own.properties || objectOf(own.items).properties || own.type === "object") return undefined;
    return {
      argument,
      label: typeof own.title === "string" ? own.title : sentence(argument.at(-1) ?? ""),
      schema: smallSchema(own),
      required: questions.some(({ path, required }) => required && isSamePath(path, argument)) || undefined,
      picker: pickers.find(([path]) => isSamePath(path, argument))?.[1],
    };
  };
  const paging = listing.paging && pagingOf(node, listing.paging, schema);
  const taken = [listing.search, paging?.size?.argument, paging && "argument" in paging ? paging.argument : undefined];
  taken.push(...node.address.map(({ argument }) => argument));
  const filters = listing.filters
    .filter((path) => !taken.some((one) => isSamePath(path, one)) && !schemaAt(schema, path).deprecated)
    .flatMap((path) => control(path) ?? [])
    .sort((a, b) => Number(!a.required) - Number(!b.required));
  const [search, sort, order] = [listing.search, listing.sort, listing.order].map(control);
  return { search, sort, order, paging, filters: filters.slice(0, MAX_FILTERS) };
}

const takes = (node: Node, argument: Path): boolean =>
  !hides(node, argument) && node.outline().inputs.some(({ path }) => isSamePath(path, argument));

function smallSchema(schema: JsonSchema): Schema {
  const [choice] = [schema.anyOf ?? []].flat();
  const source = { ...objectOf(choice), ...schema };
  const kept = Object.entries(source).filter(
    ([key, value]) => CONTROL_KEYWORDS.includes(key) && !(Array.isArray(value) && value.length > MAX_VALUES),
  );
  return Object.fromEntries(kept.map(([key, value]) => [key, key === "items" ? smallSchema(objectOf(value)) : value]));
}

function pagingOf(node: Node, paging: LinkedPaging, schema: JsonSchema): Paging | undefined {
  const number = (value: unknown): number | undefined => (typeof value === "number" ? value : undefined);
  const { size: argument, hasMore } = paging;
  const bounds = schemaAt(schema, argument ?? []);
  const size =
    argument && takes(node, argument)
      ? { argument, default: number(bounds.default), maximum: number(bounds.maximum) }
      : undefined;
  if (paging.style === "link") return { style: "link", size, hasMore };
  if (!takes(node, paging.argument)) return undefined;
  if (paging.style !== "cursor") return { ...paging, size };
  const { next } = paging;
  // A cursor in a URL or a header reaches the widget as `gptserve_reply.next`.
  const inReply =
    next?.from === "reply" || next?.from === "lastRow" ? { from: next.from, field: next.field } : undefined;
  return { ...paging, size, next: inReply };
}
