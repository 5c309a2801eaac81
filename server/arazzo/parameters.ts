// A step's parameters and body, as the arguments of an operation or the inputs of a workflow.
import { GptserveError, isObject, type JsonObject, nearest, stringifyJson } from "../base/index.js";
import type { Additions, Operation } from "../openapi/index.js";
import { type Entry, suggest } from "./entry.js";
import { asText, childOf, type Scope } from "./expression.js";
import { isForm, type Payload, readPayload } from "./payload.js";
import type { OperationCall, Target, Workflow, WorkflowCall } from "./types.js";
import { type NameCheck, readValue, type Value } from "./values.js";

const PLACES = ["path", "query", "querystring", "header", "cookie"] as const;
type Place = (typeof PLACES)[number];

/** These belong to the connection. */
const RESERVED_HEADER = /^(?:content-length|host|connection|keep-alive|transfer-encoding|upgrade|expect)$/i;

export interface Given {
  readonly name: string;
  readonly place: Place | undefined;
  readonly entry: Entry;
  readonly value: Entry;
  /** It is the workflow's, and so is offered to every step. */
  readonly isShared: boolean;
}

/** What a Reusable Object refers to, or else the entry itself. */
export function dereference(entry: Entry, components: Entry, kind: string): Entry {
  const reference = entry.get("reference");
  if (!reference.isGiven) return entry;
  const prefix = `$components.${kind}.`;
  const known = new Map(
    components
      .get(kind)
      .entries()
      .map(([name, found]) => [prefix + name, found]),
  );
  const found = known.get(reference.text());
  if (found) return found;
  throw reference.error(`there is no ${reference.text()} among the ${kind}`, suggest(reference.text(), known.keys()));
}

export function readGiven(list: Entry, components: Entry, isShared = false): Given[] {
  return list.list().map((entry) => {
    const found = dereference(entry, components, "parameters");
    found.expectKeys(["name", "in", "value"]);
    const name = found.get("name").text();
    const value = [entry, found].map((one) => one.get("value")).find((one) => one.value !== undefined);
    if (!value) throw entry.error(`the parameter "${name}" has no value`, 'Add "value".');
    return { name, place: found.get("in").isGiven ? found.get("in").oneOf(PLACES) : undefined, entry, value, isShared };
  });
}

export function workflowCall(workflow: Workflow, given: readonly Given[], at: Entry, check: NameCheck): WorkflowCall {
  const { names, required } = workflow.inputs;
  const values = new Map<string, Value>();
  for (const { name, entry, value, isShared } of given) {
    if (names.includes(name)) values.set(name, readValue(value, check));
    else if (!isShared) entry.warn(`the workflow "${workflow.id}" has no input "${name}"`, suggest(name, names));
  }
  const missing = required.find((name) => !values.has(name));
  if (missing)
    throw at.error(`the workflow "${workflow.id}" needs the input "${missing}"`, 'Add it under "parameters".');
  return {
    workflow,
    inputs: (scope) =>
      Object.fromEntries(
        [...values].map(([name, value]) => [name, value(scope)]).filter(([, one]) => one !== undefined),
      ),
  };
}

/** Where nothing can be given, a workflow gets the inputs of the same names. */
export function inheritingCall(workflow: Workflow): WorkflowCall {
  const inputs = (scope: Scope): JsonObject =>
    Object.fromEntries(
      workflow.inputs.names.map((name) => [name, childOf(scope.inputs, name)]).filter(([, one]) => one !== undefined),
    );
  return { workflow, inputs };
}

interface Bound {
  readonly name: string;
  readonly place: Place;
  /** The tool's argument; none for what the operation does not declare. */
  readonly key: string | undefined;
  readonly value: Value;
}

const sameName = (place: string, a: string, b: string): boolean =>
  place === "header" ? a.toLowerCase() === b.toLowerCase() : a === b;

const isCredential = ({ security }: Operation, place: Place, name: string): boolean =>
  (place === "header" && /^(?:authorization|cookie)$/i.test(name)) ||
  security.alternatives.flat().some(({ slot }) => slot.place === place && sameName(place, slot.name, name));

export function operationCall(target: Target, given: readonly Given[], step: Entry, check: NameCheck): OperationCall {
  const { operation } = target;
  const bySlot = new Map<string, Bound>();
  for (const one of given) {
    const found = bind(target, one, check);
    if (found) bySlot.set(`${found.place} ${found.place === "header" ? found.name.toLowerCase() : found.name}`, found);
  }
  const bound = [...bySlot.values()];
  const body = step.get("requestBody");
  const payload = body.isGiven ? readPayload(body, operation.body?.mediaType, check) : undefined;
  const { required } = target.schema();
  const needs = (key: string): boolean => Array.isArray(required) && required.includes(key);
  const missing = operation.parameters.find(({ key }) => needs(key) && !bound.some((one) => one.key === key));
  if (missing) {
    const message = `"${operation.id}" needs the ${missing.place} parameter "${missing.name}"`;
    throw step.error(message, 'Add it under "parameters".');
  }
  const bodyKey = operation.body?.key;
  const request: OperationCall["request"] = (scope) => {
    const present = bound
      .map((one) => ({ ...one, value: one.value(scope) }))
      .filter(({ value }) => value !== undefined && value !== null);
    const args: JsonObject = Object.fromEntries(present.flatMap(({ key, value }) => (key ? [[key, value]] : [])));
    const content = payload?.value(scope);
    const isWritten = payload && content !== undefined && (payload.isText || !bodyKey);
    // A required body that the step says nothing about is an empty one.
    if (bodyKey && !isWritten && (content !== undefined || needs(bodyKey)))
      args[bodyKey] = content === undefined ? {} : content;
    const undeclared = present.filter(({ key }) => !key);
    const inPlace = (place: Place): JsonObject =>
      Object.fromEntries(
        present
          .filter((one) => one.place === place)
          .map(({ name, value }) => [place === "header" ? name.toLowerCase() : name, value]),
      );
    return {
      args,
      additions: {
        values: undeclared.flatMap(additionsOf),
        body: isWritten ? writtenBody(payload, content, operation) : undefined,
      },
      contentType: payload?.contentType,
      isSigned: undeclared.some(({ place, name }) => isCredential(operation, place, name)),
      view: { header: inPlace("header"), query: inPlace("query"), path: inPlace("path"), body: content },
    };
  };
  return { target, request };
}

function bind({ operation, schema }: Target, given: Given, check: NameCheck): Bound | undefined {
  const { name, entry, isShared } = given;
  const { parameters, security, id } = operation;
  const declared = parameters.find(
    (one) => (given.place ?? one.place) === one.place && sameName(one.place, one.name, name),
  );
  const place = declared?.place ?? given.place;
  const { properties } = schema();
  if (declared && isObject(properties) && !Object.hasOwn(properties, declared.key)) {
    throw entry.error(`the owner hides the argument "${declared.key}" of "${id}"`, 'Remove it here, or from "hide".');
  }
  if (declared && place) return { name, place, key: declared.key, value: readValue(given.value, check) };
  // The owner's value wins.
  if (security.fixed.some((one) => one.place === place && sameName(one.place, one.name, name))) return undefined;
  const names = parameters.map((one) => one.name);
  const unknown = `"${id}" has no ${place ? `${place} ` : ""}parameter "${name}"`;
  const elsewhere = parameters.find((one) => one.name === name);
  const fix = elsewhere
    ? `Write "in: ${elsewhere.place}".`
    : names.length > 0
      ? suggest(name, names)
      : "It takes none.";
  if (!place || place === "path" || place === "querystring") {
    if (isShared) return undefined;
    throw entry.error(unknown, fix);
  }
  if (place === "header" && (RESERVED_HEADER.test(name) || !/^[\w!#$%&'*+.^`|~-]+$/.test(name))) {
    throw entry.error(`a step cannot set the header "${name}"`, "Remove it.");
  }
  // Documents often leave headers and cookies out, so those get a word only when they look like a slip.
  const isSuspect = place === "query" ? !isShared : nearest(name, names, 2) !== undefined;
  if (isSuspect && !isCredential(operation, place, name)) entry.warn(`${unknown}, which is sent all the same`, fix);
  return { name, place, key: undefined, value: readValue(given.value, check) };
}

function additionsOf({ place, name, value }: { place: Place; name: string; value: unknown }): Additions["values"] {
  const items = [value].flat().map(asText);
  if (place === "query") return items.map((item) => ({ place, name, value: item }));
  return place === "header" || place === "cookie" ? [{ place, name, value: items.join(",") }] : [];
}

/** For finished text, and for an operation whose document declares no body. */
function writtenBody({ contentType, isText }: Payload, content: unknown, { body }: Operation): Additions["body"] {
  const type = contentType ?? body?.mediaType ?? "application/json";
  if (isText) return { type, content: asText(content) };
  if (/json/i.test(type)) return { type, content: stringifyJson(content) };
  if (typeof content === "string") return { type, content };
  if (!isForm(type) || !isObject(content)) {
    throw new GptserveError("invalid", `the operation declares no body, so a payload of ${type} must be text`);
  }
  const pairs = Object.entries(content).flatMap(([name, value]) =>
    [value ?? []].flat().map((item): [string, string] => [name, asText(item)]),
  );
  return { type, content: String(new URLSearchParams(pairs)) };
}
