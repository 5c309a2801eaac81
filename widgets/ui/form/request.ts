// Between a tool's arguments and a form: what the form opens with, and what is sent when it is submitted.
import type { ToolResult } from "gptserve/widget";
import type { FormSpec } from "../../../server/features/screens/types.js";
import { jsonPatchOf, mergePatchOf } from "./patches.js";
import { fitted, presetFor, schemaLike } from "./prefill.js";
import { propertiesOf, propertyOf, type Schema, type Shape, settled, shapeOf, tagOf } from "./shape.js";
import {
  type Fields,
  fieldsOf,
  getAt,
  isFields,
  isSame,
  isUnset,
  leavesOf,
  overlay,
  type Path,
  setAt,
} from "./values.js";

export interface Draft {
  readonly form: FormSpec;
  /** Of all the arguments. */
  readonly schema: Schema;
  readonly shape: Shape;
  /** Where the record's fields lie among the arguments. */
  readonly place: Path;
  /** The record, as the body takes it. */
  readonly record: Fields;
  /** The arguments that the caller has settled. */
  readonly bound: Fields;
  readonly initial: Fields;
  readonly hidden: readonly string[];
  readonly flat: readonly string[];
  readonly only: readonly string[] | undefined;
}

export interface Start {
  readonly form: FormSpec;
  /** Sent as they are, and not shown. */
  readonly arguments: Readonly<Fields>;
  /** The record to change. */
  readonly record?: Readonly<Fields>;
  /** Ids that a new record starts with, by field. */
  readonly preset?: Readonly<Fields>;
  /** The result that `record` came in. It has the ETag, and says whether the reply was cut. */
  readonly read?: ToolResult;
  /** The owner's settings left fields out of `record`. */
  readonly trimmed?: boolean;
  /** Dotted. The only arguments to ask for, beside required ones that are missing. */
  readonly only?: readonly string[];
}

const dotted = (path: Path): string => path.join(".");
const inSchema = (path: Path): Path => path.flatMap((key) => ["properties", key]);

function shapeAt(shape: Shape | undefined, [key, ...rest]: Path): Shape | undefined {
  if (key === undefined || !shape) return shape;
  const parts = (shape.kind === "union" ? shape.options : [shape]).map((option) => propertyOf(option, key));
  return shapeAt(parts.find(Boolean), rest);
}

/** The tool's schema, with fields to show where it has none: for a record of no stated shape, and for `only`. */
function schemaFor({ form, record, only = [] }: Start, place: Path): Schema {
  let schema: unknown = form.schema;
  const body = form.body === undefined ? undefined : shapeAt(shapeOf(schema), place);
  // A body that may be an object or a JSON Patch is filled in as the object.
  const [object, ...others] = body?.options.filter(({ kind }) => kind === "object") ?? [];
  if (object && others.length === 0 && form.sends !== "values") schema = setAt(schema, inSchema(place), object.schema);
  else if (body && record && form.sends !== "values" && body.kind !== "object" && !object)
    schema = setAt(schema, inSchema(place), schemaLike(record));
  const shape = shapeOf(schema);
  const unknown = only
    .map((one) => one.split("."))
    .filter((path) => !shapeAt(shape, path) && !propertyOf(shape, dotted(path)));
  const added = unknown.map((path) => setAt({}, inSchema(path), { type: "string" }));
  return { ...fieldsOf(schema), allOf: [...[fieldsOf(schema).allOf ?? []].flat(), ...added] };
}

/** The required fields that have no value, and that the form cannot fill in itself. */
function missingIn(shape: Shape, value: unknown, path: Path, depth = 4): Path[] {
  return propertiesOf(settled(shape, value)).flatMap(({ name, shape: part, required }) => {
    const field = getAt(value, [name]);
    if (field === undefined && !required) return [];
    if (part.kind === "object" && field !== null && depth > 0)
      return missingIn(part, field, [...path, name], depth - 1);
    return field === undefined ? [[...path, name]] : [];
  });
}

export function draftOf(start: Start): Draft {
  const { form } = start;
  const etag = start.read?.reply?.etag;
  const place = [form.body, form.wrapper].filter((key) => key !== undefined);
  const schema = schemaFor(start, place);
  const shape = shapeOf(schema);
  const { gptserve_reply: _, ...read } = start.record ?? presetFor(shapeAt(shape, place), start.preset);
  const body = settled(shapeAt(shape, place) ?? shape, read);
  const all = fieldsOf(fitted(body, read, (path) => form.pickers[dotted(path)]?.value, place));
  const isAsked = (name: string): boolean =>
    form.sends !== "values" || !start.only || start.only.includes(dotted([...place, name]));
  const writable = new Set(
    propertiesOf(body)
      .map(({ name }) => name)
      .filter(isAsked),
  );
  const keepsAll = form.sends === "whole" && form.body !== undefined;
  const record = keepsAll ? all : Object.fromEntries(Object.entries(all).filter(([name]) => writable.has(name)));
  const condition = propertiesOf(shape).find(({ name }) => /^if[-_]?match$/i.test(name))?.name;
  const bound = { ...(condition && etag && { [condition]: etag }), ...start.arguments };
  const hasFields = shapeAt(shape, place)?.kind === "object" || start.record;
  const initial = fieldsOf(overlay(hasFields ? setAt({}, place, record) : {}, bound));
  const only = start.only && [...new Set([...start.only, ...missingIn(shape, initial, []).map(dotted)])];
  const ways = [[...place, ""], ...(only ?? []).map((one) => one.split("."))];
  const flat = ways.flatMap((way) => way.slice(1).map((_, index) => dotted(way.slice(0, index + 1))));
  const hidden = [...leavesOf(bound).map(dotted), ...(form.uploads ?? []).map(({ argument }) => argument)];
  return { form, schema, shape, place, record, bound, initial, hidden, flat, only };
}

/** The body of a PATCH: the fields that changed, and those that the schema demands of every body. */
function changesOf({ form, shape, place, record, bound }: Draft, after: Fields): Fields {
  const union = shapeAt(shape, place) ?? shape;
  const patch = mergePatchOf(record, after);
  // Many APIs replace a nested object with the one that they are sent, so it goes whole unless they promise to merge.
  const changed = form.merges
    ? patch
    : Object.fromEntries(Object.keys(patch).map((key) => [key, overlay(patch[key], after[key])]));
  return fieldsOf(overlay(withRequired(union, changed, after), getAt(bound, place)));
}

function withRequired(given: Shape, patch: unknown, after: unknown): unknown {
  if (!isFields(patch)) return patch;
  const tag = tagOf(given);
  return propertiesOf(settled(given, after)).reduce<unknown>((sofar, { name, shape, required }) => {
    const [changed, field] = [getAt(patch, [name]), getAt(after, [name])];
    if (changed !== undefined) return setAt(sofar, [name], withRequired(shape, changed, field));
    return required || name === tag ? setAt(sofar, [name], field) : sofar;
  }, patch);
}

/** The arguments to call the tool with. Undefined when it would be asked to change nothing. */
export function argumentsOf(draft: Draft, values: Fields): Fields | undefined {
  const { form, place, record, shape, initial } = draft;
  const after = getAt(values, place);
  const isPatch = form.sends === "changes" || form.sends === "json-patch";
  if (!isPatch || !isFields(after)) {
    const isOptional = !propertiesOf(shape).some(({ name, required }) => required && name === form.body);
    const isEmpty =
      form.body !== undefined && isOptional && leavesOf(values[form.body]).length === 0 && isFields(after);
    return isEmpty && isUnset(draft.bound[form.body ?? ""])
      ? fieldsOf(setAt(values, place.slice(0, 1), undefined))
      : values;
  }
  if (form.body !== undefined && isUnset(draft.bound[form.body]) && isSame(initial, values)) return undefined;
  if (form.sends === "json-patch") return fieldsOf(setAt(values, place.slice(0, 1), jsonPatchOf(record, after)));
  return fieldsOf(setAt(values, place, changesOf(draft, after)));
}

/** Whether the server cut a reply short somewhere in this value. */
export const isCut = (value: unknown): boolean => /"gptserve_(truncated|more)":/.test(JSON.stringify(value) ?? "");

/** Whether a record must be sent whole, but only a part of it is at hand. */
export function isPartial({ form, record, read, trimmed }: Start): boolean {
  return form.sends === "whole" && record !== undefined && (trimmed === true || isCut(record) || isCut(read?.output));
}

/**
 * A widget is given an integer beyond 2^53 as a string. Where the reply's text has it as a number, the body goes as
 * JSON text in which it is one again, since the server cannot tell for a field that the document does not describe.
 */
export function withExactIntegers(args: Fields, body: string | undefined, readText: string): Fields {
  if (body === undefined || typeof args[body] !== "object") return args;
  const numbers = new Set<string>();
  withLongIntegers(readText, (place, token) => {
    if (!token.startsWith('"')) numbers.add(place);
    return token;
  });
  const text = JSON.stringify(args[body]);
  const exact = withLongIntegers(text, (place, token) => (numbers.has(place) ? token.replaceAll('"', "") : token));
  return exact === text ? args : { ...args, [body]: exact };
}

/** Rewrites each long integer of a JSON text, quoted or not. Its `place` is its digits and the last key before it. */
function withLongIntegers(json: string, rewrite: (place: string, token: string) => string): string {
  let key = "";
  return json.replace(/("(?:[^"\\]|\\.)*")(\s*:)?|[-\d.eE+]+/g, (token, string?: string, colon?: string) => {
    if (colon) key = string ?? "";
    const digits = /^"?(-?\d{16,})"?$/.exec(token)?.[1];
    return digits ? rewrite(`${key}:${digits}`, token) : token;
  });
}
