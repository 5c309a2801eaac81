import { nounOf, nounOfSchema, plainName } from "./names.js";
import type { Input } from "./reading.js";
import { fieldFor, recordPath, titleField } from "./records.js";
import type { Placed } from "./roles.js";
import type { Step } from "./route.js";
import { isRowsKey } from "./rows.js";
import type { Shape } from "./shape.js";
import type { AddressPart, IdPart, Resource, Role } from "./types.js";

/** A resource while it is worked out. */
export interface Group {
  readonly key: string;
  readonly name: string;
  /** Its name, and what its replies call it: a "conversation" may come as `channel`. */
  readonly nouns: readonly string[];
  readonly members: readonly Placed[];
  readonly roles: Readonly<Partial<Record<Role, Placed>>>;
  readonly record: Shape | undefined;
  /** The nearest step above it that picks a record. */
  readonly above: Step | undefined;
}

export function groupOperations(placed: readonly Placed[]): Map<string, Group> {
  const members = new Map<string, Placed[]>();
  for (const one of placed) append(members, one.step.key, one);
  return new Map([...members].map(([key, all]) => [key, groupOf(key, all)]));
}

export function append<T>(lists: Map<string, T[]>, key: string, value: T): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

function groupOf(key: string, members: readonly Placed[]): Group {
  const roles: Partial<Record<Role, Placed>> = {};
  // The plainest operation gets a role: a current one, with no qualifier and the fewest placeholders.
  const cost = ({ operation, route, step }: Placed): number =>
    Number(operation.deprecated) * 100 + Number(route.isQualified) * 10 + step.placeholders.length;
  for (const one of members.toSorted((a, b) => cost(a) - cost(b))) if (one.role !== "action") roles[one.role] ??= one;
  const { read, list = roles.search, create } = roles;
  const steps = members[0]?.route.steps ?? [];
  const index = steps.findIndex((step) => step.key === key || `${step.key}/` === key);
  const name = nounOf(steps[index]?.word ?? "") || "record";
  const wrapper = read && recordPath(read.reply, name);
  const rows = list?.rows?.[0];
  const records = [wrapper && read.reply.at(wrapper), rows && list?.reply.at(rows).item, create?.body];
  const called = [...(wrapper ?? []), ...(list?.rows?.length === 1 ? (rows ?? []) : [])];
  const nouns = [name, ...called.filter((one) => !isRowsKey(one)).map(nounOf)];
  return {
    key,
    name,
    nouns: [...new Set(nouns.map(plainName))].filter(Boolean),
    members,
    roles,
    record: records.find((shape) => shape?.hasFields),
    above: steps.slice(0, index).findLast(({ placeholders }) => placeholders.length > 0),
  };
}

/** The inputs by which an operation picks one record of its resource. */
export function idInputs({ route, step, inputs }: Placed, { nouns }: Group): Input[] {
  const inPath = inputs.filter(({ place, name }) => place === "path" && step.placeholders.includes(name));
  if (inPath.length > 0 || !route.verb) return inPath;
  const names = ["id", ...nouns.flatMap((noun) => [noun, `${noun}id`])];
  return inputs.filter(({ plain, shape }) => names.includes(plain) && !shape.hasFields).slice(0, 1);
}

export function addressOf(one: Placed, own: Group, homes: Homes): AddressPart[] {
  const inPath = one.route.steps.flatMap((step) =>
    step.placeholders.flatMap((name, part) => {
      const input = one.inputs.find((input) => input.place === "path" && input.name === name);
      return input ? [{ argument: input.path, resource: homes.ofStep(step)?.key ?? step.key, part }] : [];
    }),
  );
  // An id that a new record is given, or that narrows a list, picks no record.
  const named = /^(create|list|search)$/.test(roleIn(own, one)) ? [] : idInputs(one, own);
  const elsewhere = named.filter(({ place }) => place !== "path");
  return [...inPath, ...elsewhere.map(({ path }) => ({ argument: path, resource: own.key, part: 0 }))];
}

/** Finds the resource that holds the records of a kind, wherever else they are listed or named. */
export class Homes {
  readonly #groups: ReadonlyMap<string, Group>;
  readonly #bySchema = new Map<string, Group>();
  readonly #byNoun = new Map<string, Group[]>();

  constructor(groups: ReadonlyMap<string, Group>) {
    this.#groups = groups;
    const cost = ({ key, roles }: Group): number => key.split("/").length * 2 - Number(Boolean(roles.list));
    const readable = [...groups.values()].filter((group) => isReadable(group));
    for (const group of readable.sort((a, b) => cost(a) - cost(b))) {
      const ref = group.record?.ref;
      // A read that gives nothing only tests for membership.
      if (group.record && !group.roles.read?.reply.hasFields) continue;
      if (ref !== undefined && !this.#bySchema.has(ref)) this.#bySchema.set(ref, group);
      for (const noun of new Set([group.name, nounOfSchema(ref ?? "")].map(plainName)))
        append(this.#byNoun, noun, group);
    }
  }

  /** A step with no operations of its own, as "namespaces" under each of Kubernetes' groups, is known by its word. */
  ofStep({ key, word }: Step): Group | undefined {
    return this.#groups.get(key) ?? this.#named(nounOf(word));
  }

  ofRows(list: Placed, own: Group): Group | undefined {
    const [rows, otherRows] = list.rows ?? [];
    const isOwn = roleIn(own, list) !== "action" && list.step.placeholders.length === 0;
    if (isOwn && isReadable(own)) return own;
    if (otherRows) return undefined;
    const row = rows && list.reply.at(rows).item;
    const bySchema = row?.ref && (this.#bySchema.get(row.ref) ?? this.#named(nounOfSchema(row.ref)));
    const home = bySchema || (isOwn ? this.#named(own.name) : undefined);
    const hasId = ({ field: [key = ""] }: IdPart): boolean => !row?.hasFields || row.keys.has(plainName(key));
    return home && idOf(home).every(hasId) ? home : undefined;
  }

  /** Only if the name leaves no doubt: one resource has it, or one that lies under no other. */
  #named(noun: string): Group | undefined {
    const [first, second] = this.#byNoun.get(plainName(noun)) ?? [];
    return noun && (!second || !first?.above) ? first : undefined;
  }
}

const isReadable = (group: Group): boolean => Boolean(group.roles.read && idInputs(group.roles.read, group).length > 0);

export const roleIn = ({ roles }: Group, one: Placed): Placed["role"] =>
  one.role !== "action" && roles[one.role] === one ? one.role : "action";

export function resourcesOf(groups: ReadonlyMap<string, Group>, homes: Homes): Map<string, Resource> {
  const parentOf = ({ above, key }: Group): string | undefined => {
    const parent = above && homes.ofStep(above);
    // A parent found by its word must lie under nothing itself, or two resources could be each other's.
    return parent && parent.key !== key && (parent.key === above.key || !parent.above) ? parent.key : undefined;
  };
  const nested = new Map<string, string[]>();
  const parts = new Map<string, string[]>();
  for (const group of groups.values()) {
    const [parent, { list, read }] = [parentOf(group), group.roles];
    if (parent !== undefined && list) append(nested, parent, list.operation.id);
    if (parent !== undefined && read && !isReadable(group)) append(parts, parent, read.operation.id);
  }
  const ids = (all: readonly Placed[]): string[] => all.map(({ operation }) => operation.id);
  const resources = [...groups.values()].map((group): Resource => {
    const { key, name, members, roles, record } = group;
    const id = idOf(group);
    const others = members.filter((one) => roleIn(group, one) === "action");
    const isSingleton = roles.read !== undefined && id.length === 0;
    const onRecord = new Set(others.filter((one) => isSingleton || idInputs(one, group).length > 0));
    return {
      key,
      name,
      parent: parentOf(group),
      id,
      titleField: record && titleField(record, name),
      operations: Object.fromEntries(Object.entries(roles).map(([role, { operation }]) => [role, operation.id])),
      actions: [...ids([...onRecord].filter(({ rows }) => !rows)), ...(parts.get(key) ?? [])],
      collectionActions: ids(others.filter((one) => !onRecord.has(one))),
      lists: [...ids([...onRecord].filter(({ rows }) => rows)), ...(nested.get(key) ?? [])],
    };
  });
  return new Map(resources.map((resource) => [resource.key, resource]));
}

function idOf(group: Group): IdPart[] {
  const { roles, members, record, name } = group;
  const candidates = roles.read ? [roles.read] : members.filter(({ role }) => role !== "list" && role !== "create");
  const inputs = candidates.map((one) => idInputs(one, group)).find((found) => found.length > 0) ?? [];
  return inputs.map((input) => {
    const guess = /(^|[^a-z])id$|Id$/.test(input.name) || group.nouns.includes(input.plain) ? "id" : input.name;
    return { argument: input.path, field: (record && fieldFor(input, record, name)) ?? [guess] };
  });
}
