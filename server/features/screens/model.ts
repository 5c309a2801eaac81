// The served tools and the kinds of record that they handle, by served name. It is the same for every caller.
import { isReadOnly } from "../../loader/index.js";
import {
  type AddressPart,
  type Api,
  type IdArgument,
  isPlural,
  type Listing,
  linkOperations,
  type Operation,
  type Outline,
  outlineOf,
  plainName,
  type Role,
  readOperation,
  recordInRow,
  recordPath,
  referencesIn,
  type Shape,
  shapeOf,
} from "../../openapi/index.js";
import { callSchema } from "../../runtime/index.js";
import type { Callable } from "./callable.js";
import type { Correction } from "./settings.js";
import type { Path } from "./types.js";
import { guessListing } from "./unplaced.js";
import { sentence } from "./words.js";

/** One tool. Only the owner's corrections change it. */
export interface Node extends Callable {
  readonly outline: () => Outline;
  readOnly: boolean;
  /** The key of its resource, if it has one. */
  resource?: string;
  role: Role | "action";
  listing?: Listing;
  /** Where the record lies in any other reply. */
  record?: Path;
  address: readonly AddressPart[];
  /** With suppliers by served name. */
  readonly ids: readonly IdArgument[];
}

/** One kind of record. Only the owner's corrections change it. */
export interface Resource {
  readonly key: string;
  readonly noun: string;
  /** For its list. Empty at the root of an API. */
  readonly label: string;
  parent?: string;
  /** For each part of its id: the argument's path in the tool that reads a record, and the record's field. */
  readonly id: readonly { readonly argument?: Path; readonly field: Path }[];
  readonly titleField?: Path;
  readonly tools: Partial<Record<Role, Node>>;
  /** Its other tools that take one record. */
  onRecord: Node[];
  /** Those that take none. */
  onCollection: Node[];
  readonly correction?: Correction;
}

export interface Model {
  readonly nodes: ReadonlyMap<string, Node>;
  /** Where the owner has joined resources, several keys give the same one. */
  readonly resources: Map<string, Resource>;
}

export async function buildModel(callables: ReadonlyMap<string, Callable>): Promise<Model> {
  const nodes = new Map<string, Node>();
  const model = { nodes, resources: new Map<string, Resource>() };
  const apis = new Map<Api, Map<Operation, Callable>>();
  for (const callable of callables.values()) {
    const { tool } = callable;
    if (tool.kind !== "operation") nodes.set(callable.name, plainNode(callable));
    else apis.set(tool.api, (apis.get(tool.api) ?? new Map()).set(tool.operation, callable));
  }
  for (const [index, served] of [...apis.values()].entries()) await addApi(model, served, `${index}:`);
  return model;
}

function plainNode(callable: Callable): Node {
  const { tool } = callable;
  const [takes, gives] = [callSchema(tool), tool.options.outputSchema ?? {}];
  const outline = outlineOf(shapeOf([takes], referencesIn(takes)), shapeOf([gives], referencesIn(gives)));
  const listing = isReadOnly(tool) ? guessListing(callable.name, outline) : undefined;
  const record = listing ? undefined : recordPath(outline.reply, "");
  const facts = { readOnly: isReadOnly(tool), listing, record, address: [], ids: [] };
  return { ...callable, ...facts, role: "action", outline: () => outline };
}

/** `prefix` keeps the keys of two APIs apart. */
async function addApi(
  { nodes, resources }: Model & { nodes: Map<string, Node> },
  served: ReadonlyMap<Operation, Callable>,
  prefix: string,
): Promise<void> {
  const operations = [...served.keys()];
  const [links, replies] = await Promise.all([
    linkOperations(operations),
    Promise.all(operations.map((operation) => operation.responses())),
  ]);
  const names = new Map([...served].map(([{ id }, { name }]) => [id, name]));
  for (const [index, [operation, callable]] of [...served].entries()) {
    const [linked, responses] = [links.operations.get(operation.id), replies[index]];
    if (!linked || !responses) continue;
    const { listing, resource } = linked;
    let outline: Outline | undefined;
    nodes.set(callable.name, {
      ...callable,
      outline: () => (outline ??= readOperation(operation, responses)),
      readOnly: isReadOnly(callable.tool),
      resource: prefix + resource,
      role: linked.role,
      listing: listing?.rowResource ? { ...listing, rowResource: prefix + listing.rowResource } : listing,
      record: linked.record,
      address: linked.address.map((part) => ({ ...part, resource: prefix + part.resource })),
      ids: linked.ids.map((id) => ({
        ...id,
        suppliers: id.suppliers.map((one) => ({ ...one, operation: names.get(one.operation) ?? "" })),
      })),
    });
  }
  const nodesOf = (ids: readonly string[]): Node[] => ids.flatMap((id) => nodes.get(names.get(id) ?? "") ?? []);
  for (const found of links.resources.values()) {
    const key = prefix + found.key;
    const roles = Object.entries(found.operations).map(([role, id]) => [role, nodesOf([id])[0]]);
    const word = found.key.split("/").findLast(Boolean) ?? "";
    resources.set(key, {
      key,
      noun: found.name,
      label: word && sentence(isPlural(word) ? word : found.name),
      parent: found.parent && prefix + found.parent,
      id: found.id,
      titleField: found.titleField,
      tools: Object.fromEntries(roles),
      onRecord: nodesOf([...found.actions, ...found.lists]).filter(({ resource }) => resource === key),
      onCollection: nodesOf(found.collectionActions),
    });
  }
}

export const resourceAt = ({ resources }: Model, key: string | undefined): Resource | undefined =>
  key === undefined ? undefined : resources.get(key);

/** The resource whose records a list's rows are: the one that reads them, or else the list's own. */
export function rowResourceOf(model: Model, { listing, role, resource }: Node): Resource | undefined {
  return resourceAt(model, listing?.rowResource ?? (role === "list" || role === "search" ? resource : undefined));
}

/** The shape of a tool's row or record. It has no fields if nothing describes it. */
export function shapeIn({ outline, listing, record }: Node): Shape {
  const path = listing ? listing.rows : record;
  return path ? outline().reply.at(path).item : shapeOf([], new Map());
}

/** Where a row holds its record. */
export const wrapperIn = (node: Node, noun: string): Path => (node.listing ? recordInRow(shapeIn(node), noun) : []);

export const isSamePath = (one: Path, other: Path | undefined): boolean =>
  one.length === other?.length && startsWith(one, other);

export const startsWith = (path: Path, start: Path): boolean => start.every((key, at) => key === path[at]);

export function has(shape: Shape, [key, ...below]: Path): boolean {
  return key === undefined || (shape.keys.has(plainName(key)) && has(shape.field(key), below));
}

/** The resources under whose records one lies, the nearest first. */
export function ancestorsOf(model: Model, resource: Resource): Resource[] {
  const found = new Set([resourceAt(model, resource.parent)]);
  for (const one of found) found.add(resourceAt(model, one?.parent));
  return [...found].filter((one) => one !== undefined);
}
