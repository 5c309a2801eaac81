// Applies the owner's `screens:` to the model.
import { listingOf, nounOf, plainName, recordPath, rowsIn, titleField } from "../../openapi/index.js";
import { mayBeReadOnly } from "./callable.js";
import { isSamePath, type Model, type Node, type Resource, resourceAt, shapeIn } from "./model.js";
import { type Correction, ROLES } from "./settings.js";
import type { Path } from "./types.js";
import { sentence } from "./words.js";

/** Gives each correction's resource. One that names no served tool, and no resource either, has none. */
export function applyCorrections(model: Model, corrections: readonly Correction[]): Map<Correction, Resource> {
  const applied = new Map<Correction, Resource>();
  for (const correction of corrections) {
    const resource = correct(model, correction);
    if (resource) applied.set(correction, resource);
  }
  // Only now, since a list under one kind of record may belong to a kind that is named later.
  for (const [{ actions, lists }, resource] of applied) {
    for (const node of nodesNamed(model, actions)) attachAction(model, resource, node);
    for (const node of nodesNamed(model, lists)) attachList(model, resource, node);
  }
  return applied;
}

const nodesNamed = ({ nodes }: Model, names: readonly string[]): Node[] =>
  names.flatMap((name) => nodes.get(name) ?? []);

function correct(model: Model, correction: Correction): Resource | undefined {
  const named = ROLES.flatMap((role) => {
    const node = model.nodes.get(correction.tools[role] || "");
    return node && ((role !== "list" && role !== "read") || mayBeReadOnly(node)) ? [{ role, node }] : [];
  });
  // A tool that already has its role brings its resource's other tools along.
  const kept = named.flatMap(({ role, node }) => (node.role === role && resourceAt(model, node.resource)) || []);
  const bases = [...new Set(kept.length > 0 ? kept : resourcesCalled(model, correction.name).slice(0, 1))];
  if (bases.length === 0 && named.length === 0) return undefined;
  const resource = joined(model, bases, correction);
  for (const role of ROLES) {
    const guessed = resource.tools[role];
    if (guessed && correction.tools[role] === false) detach(model, guessed);
  }
  for (const { role, node } of named) assign(model, resource, role, node);
  const { list, read } = resource.tools;
  if (list?.listing) {
    const { rows, total, search, paging } = correction;
    const guess = rows ? { ...list.listing, ...listingOf(list.outline(), rows) } : list.listing;
    list.listing = {
      ...guess,
      rowResource: read || correction.tools.read === false ? resource.key : guess.rowResource,
      total: total ? { field: total } : guess.total,
      search: (search ?? guess.search) || undefined,
      paging: (paging ?? guess.paging) || undefined,
    };
  }
  return resource;
}

/** By path or by name, those under no other first. */
function resourcesCalled({ resources }: Model, name: string): Resource[] {
  const noun = plainName(nounOf(name));
  const fits = ({ key, noun: own }: Resource): boolean =>
    name.startsWith("/") ? key.endsWith(`:${name.replace(/\{[^}]*\}/g, "{}")}`) : plainName(own) === noun;
  return [...resources.values()].filter(fits).sort((a, b) => a.key.split("/").length - b.key.split("/").length);
}

/** One resource in the place of `bases`. */
function joined(model: Model, bases: readonly Resource[], correction: Correction): Resource {
  const [first] = bases;
  const isPath = correction.name.startsWith("/");
  const noun = isPath && first ? first.noun : nounOf(correction.name);
  const guessedId = bases.find(({ id }) => id.length > 0)?.id ?? [];
  const described = nodesNamed(model, [correction.tools.read || "", correction.tools.list || ""]).map(shapeIn);
  const isSingle = guessedId.length === 0 && !correction.id && !correction.tools.list && !first?.tools.list;
  const last = { ...guessedId.at(-1), field: correction.id ?? guessedId.at(-1)?.field ?? ["id"] };
  const resource: Resource = {
    key: first?.key ?? `own:${correction.name}`,
    noun,
    label: correction.label ?? (isPath && first ? first.label : sentence(correction.name)),
    parent: first?.parent,
    id: isSingle ? [] : [...guessedId.slice(0, -1), last],
    titleField:
      correction.title ??
      bases.find((base) => base.titleField)?.titleField ??
      described.map((shape) => titleField(shape, noun)).find(Boolean),
    tools: Object.assign({}, ...bases.map(({ tools }) => tools).reverse()),
    onRecord: bases.flatMap(({ onRecord }) => onRecord),
    onCollection: bases.flatMap(({ onCollection }) => onCollection),
    correction,
  };
  for (const [key, old] of model.resources) if (bases.includes(old)) model.resources.set(key, resource);
  model.resources.set(resource.key, resource);
  const all = bases.flatMap(({ tools }) => Object.values(tools));
  for (const node of all) if (!Object.values(resource.tools).includes(node)) demote(resource, node);
  return resource;
}

function assign(model: Model, resource: Resource, role: (typeof ROLES)[number], node: Node): void {
  const before = resource.tools[role];
  if (before && before !== node) demote(resource, before);
  detach(model, node);
  Object.assign(node, { resource: resource.key, role });
  resource.tools[role] = node;
  if (role === "list" || role === "read") node.readOnly = true;
  if (role === "list") node.listing ??= listingOf(node.outline(), rowsIn(node.outline().reply));
  else Object.assign(node, { listing: undefined, record: node.record ?? recordPath(node.outline().reply, "") });
  if (role !== "list" && role !== "create") giveId(model, resource, node, true);
}

/** A tool that loses its role is still offered. */
function demote(resource: Resource, node: Node): void {
  (/^(list|search|create)$/.test(node.role) ? resource.onCollection : resource.onRecord).push(node);
  node.role = "action";
}

function detach(model: Model, node: Node): void {
  const resource = resourceAt(model, node.resource);
  if (!resource) return;
  if (node.role !== "action" && resource.tools[node.role] === node) delete resource.tools[node.role];
  resource.onRecord = resource.onRecord.filter((other) => other !== node);
  resource.onCollection = resource.onCollection.filter((other) => other !== node);
  node.role = "action";
}

function attachAction(model: Model, resource: Resource, node: Node): void {
  detach(model, node);
  node.resource = resource.key;
  (giveId(model, resource, node, true) || resource.id.length === 0 ? resource.onRecord : resource.onCollection).push(
    node,
  );
}

function attachList(model: Model, parent: Resource, node: Node): void {
  if (!mayBeReadOnly(node)) return;
  node.readOnly = true;
  node.listing ??= listingOf(node.outline(), rowsIn(node.outline().reply));
  const own = node.role === "list" ? resourceAt(model, node.resource) : undefined;
  giveId(model, parent, node, true);
  if (!own || own === parent) return void attachAction(model, parent, node);
  own.parent = parent.key;
  for (const other of [...Object.values(own.tools), ...own.onRecord]) giveId(model, parent, other, false);
}

/** Marks the argument by which a tool picks a record. Unless it `isAbout` that record, "id" is another's. */
function giveId(model: Model, resource: Resource, node: Node, isAbout: boolean): boolean {
  if (node.address.some((part) => resourceAt(model, part.resource) === resource)) return true;
  const argument = idArgumentOf(resource, node, isAbout);
  if (!argument) return false;
  const others = node.address.filter((part) => !isSamePath(part.argument, argument));
  node.address = [...others, { argument, resource: resource.key, part: resource.id.length - 1 }];
  return true;
}

function idArgumentOf({ noun, id }: Resource, { outline, role }: Node, isAbout: boolean): Path | undefined {
  const field = id.at(-1)?.field.at(-1);
  if (field === undefined) return undefined;
  const { inputs } = outline();
  const names = [noun + field, `${noun}id`, ...(isAbout ? [field, "id"] : []), noun].map(plainName);
  const byName = names.map((name) => inputs.find(({ plain }) => plain === name)).find(Boolean);
  if (byName || !isAbout) return byName?.path;
  const isSole = inputs.length === 1 && (role === "read" || role === "delete");
  return (inputs.findLast(({ place }) => place === "path") ?? (isSole ? inputs[0] : undefined))?.path;
}
