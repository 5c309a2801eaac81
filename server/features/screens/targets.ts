// How one screen leads to another tool: which of that tool's arguments are known already, and from where.
import {
  type AddressPart,
  fieldFor,
  HOLDERS,
  type Input,
  isScalar,
  plainName,
  proseOf,
  type Shape,
  wordsOfName,
} from "../../openapi/index.js";
import { hides, questionsOf } from "./arguments.js";
import { methodOf } from "./callable.js";
import { ancestorsOf, has, isSamePath, type Model, type Node, type Resource, resourceAt } from "./model.js";
import type { Binding, Path, Target } from "./types.js";
import { sentence } from "./words.js";

/** What a screen knows. */
export interface Known {
  /** The tool whose arguments are at hand. */
  readonly call?: Node;
  readonly record?: RecordAtHand;
}

export interface RecordAtHand {
  readonly resource: Resource;
  /** Without fields if nothing describes it. */
  readonly shape: Shape;
  /** Where it lies in the row or record that the widget has. */
  readonly at: Path;
  /** It is the one that the call's arguments pick, so they are the surer source of its id. */
  readonly isCalled?: boolean;
  /** All that is at hand is its id, in this field of another record. */
  readonly idAt?: Path;
}

type Source = Pick<Binding, "from" | "path">;

const ADDS = /^(create|add|new|upload)s?$/;
const MAX_LABEL = 64;

export function targetOf(model: Model, node: Node, known: Known = {}, given: readonly Binding[] = []): Target {
  const { inputs } = node.outline();
  const questions = questionsOf(node);
  const addressed = node.address.flatMap((part): Binding[] => {
    const input = inputs.find(({ path }) => isSamePath(path, part.argument));
    const source = input && !hides(node, part.argument) ? sourceOf(model, part, input, known) : undefined;
    return input && source ? [{ argument: part.argument, ...source, type: typeOf(input.shape) }] : [];
  });
  const bindings = [...addressed, ...given, ...(known.call ? carriedOver(known.call, node) : [])];
  const open = questions.filter(({ path }) => !bindings.some(({ argument }) => isSamePath(path, argument)));
  const isId = (path: Path): boolean => node.address.some(({ argument }) => isSamePath(path, argument));
  const isNeeded = open.some(({ required, path }) => required || (isId(path) && node.tool.kind !== "operation"));
  return {
    tool: node.name,
    label: labelOf(node),
    via: node.via,
    readOnly: node.readOnly,
    destructive: isDestructive(node),
    bindings,
    asks: isNeeded ? "required" : open.length > 0 ? "optional" : undefined,
  };
}

/** Some documents have a paragraph where a summary belongs. */
export function labelOf({ title, name }: Node): string {
  const [first = ""] = proseOf(title).split(/\.(?:\s|$)/);
  return first.length > MAX_LABEL || /[…\n]/.test(first) || !first ? sentence(name) : first;
}

export const typeOf = (shape: Shape): Binding["type"] =>
  shape.is("string") ? "string" : shape.is("integer", "number") ? "number" : undefined;

/** Saving a form is not. An action is, as for hosts, unless it only adds. */
function isDestructive(node: Node): boolean {
  if (node.readOnly) return false;
  if (node.tool.options.destructive !== undefined) return node.tool.options.destructive;
  if (node.role === "delete" || methodOf(node) === "DELETE") return true;
  return node.role === "action" && !node.listing && !ADDS.test(wordsOfName(node.title)[0] ?? "");
}

function sourceOf(model: Model, part: AddressPart, input: Input, { call, record }: Known): Source | undefined {
  const resource = resourceAt(model, part.resource);
  const isSame = (other: AddressPart): boolean =>
    other.part === part.part && (resourceAt(model, other.resource) ?? other.resource) === (resource ?? part.resource);
  const shared = call?.address.find((other) => isSame(other) && !hides(call, other.argument));
  const ofCall: Source | undefined = shared && { from: "argument", path: shared.argument };
  if (!record) return ofCall;
  const inRecord = (field: Path | undefined): Source | undefined =>
    field && { from: "record", path: [...record.at, ...field] };
  if (resource !== record.resource) {
    const isAbove = resource && ancestorsOf(model, record.resource).includes(resource);
    return ofCall ?? (isAbove ? inRecord(parentField(record, resource, part, input)) : undefined);
  }
  if (record.idAt) return part.part === resource.id.length - 1 ? inRecord(record.idAt) : ofCall;
  return (record.isCalled && ofCall) || inRecord(idField(record, part, input));
}

function idField({ resource, shape }: RecordAtHand, { part, argument }: AddressPart, input: Input): Path | undefined {
  const id = resource.id[part];
  if (!id || resource.correction?.id || !shape.hasFields) return id?.field;
  // Another tool may take another of its ids, and a row may name its id otherwise than the record does.
  const isAsRead = (!id.argument || isSamePath(argument, id.argument)) && has(shape, id.field);
  return isAsRead ? id.field : (fieldFor(input, shape, resource.noun) ?? id.field);
}

/** A row from a list across parents may name its own, as `project_id`, `metadata.namespace` or `project: {id}`. */
function parentField({ shape }: RecordAtHand, parent: Resource, { part }: AddressPart, input: Input): Path | undefined {
  const [noun, field] = [plainName(parent.noun), parent.id[part]?.field];
  const names = [...shape.keys.keys()].filter((key) => key === noun || (noun.length > 3 && key.startsWith(noun)));
  const nested = field && shape.find(names, (one) => has(one, field));
  if (nested) return [...nested, ...field];
  if (parent.id.length !== 1) return undefined;
  const own = /^(id|name|key|slug|pk)$/.test(input.plain) ? noun + input.plain : input.plain;
  return shape.findWithin(HOLDERS, [own], isScalar, 1);
}

/** What both tools require under one name, such as a tenant or an API's version, is asked for once. */
function carriedOver(call: Node, node: Node): Binding[] {
  const settled = (one: Node): string[] => {
    const own = [...one.address.map(({ argument }) => argument), one.listing?.search];
    const body = one.tool.kind === "operation" ? one.tool.operation.body?.key : undefined;
    const required = questionsOf(one).filter(({ required, path }) => required && path.length === 1 && path[0] !== body);
    return required.flatMap(({ path }) => (own.some((taken) => isSamePath(path, taken)) ? [] : path));
  };
  // A tool that writes may take the record's own fields as arguments, and those must stay open to change.
  const isWrite = (one: Node): boolean => one.tool.kind !== "operation" && !one.readOnly;
  if (call === node || (isWrite(call) && isWrite(node))) return [];
  const given = settled(call);
  const shared = given.length > 0 ? settled(node).filter((key) => given.includes(key)) : [];
  return shared.map((key) => ({ argument: [key], from: "argument", path: [key] }));
}
