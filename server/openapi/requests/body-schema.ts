import { isDeepStrictEqual } from "node:util";
import { type JsonObject, listOf, objectOf } from "../../base/index.js";
import { COMBINERS, CONDITIONS } from "../keywords.js";
import type { References } from "../references.js";
import { facetsOf } from "../shapes.js";
import type { Body, BodyFormat, OperationDetails } from "../types.js";
import { own } from "../values.js";
import { requiredOf } from "./formats.js";
import { isMergePatch } from "./media-types.js";

type Secured = Omit<OperationDetails, "server" | "accept">;

/** Widens a body's schema, which so far is that of its usual format, to the values of all its formats. */
export function withEveryFormat(inputs: Secured): Secured {
  const { body, references, security } = inputs;
  const [first, ...rest] = body?.formats ?? [];
  if (!body || !first || rest.every(({ shapes }) => shapes.length === 0)) return inputs;
  const bound = security.bindings.filter(({ place }) => place === "body").map(({ name }) => name);
  const others = rest.map((format) => ({ ...format, schema: without(bound, format.schema, references) }));
  const formats: Body["formats"] = [{ ...first, schema: body.schema }, ...others];
  const used = formats.filter(({ shapes }) => shapes.length > 0);
  const members = [body.schema ?? {}];
  for (const { schema, kind } of used.slice(1)) {
    if (members.some((member) => isDeepStrictEqual(member, schema))) continue;
    const merged = kind === "multipart" && mergedObjects(members[0], schema, references);
    if (merged) members[0] = merged;
    else members.push(schema ?? {});
  }
  const widened: Body = {
    ...body,
    formats,
    schema: members.length > 1 ? { anyOf: members } : members[0],
    description: [noteOn(used), body.description].filter(Boolean).join(" "),
  };
  return { ...inputs, body: widened };
}

const NAMES = { object: "an object", list: "a list", string: "a string", scalar: "a number", file: "a file" };

/** Tells a model what its choice of shape means, as with a merge patch and a JSON Patch. */
function noteOn(formats: readonly BodyFormat[]): string {
  if (new Set(formats.map(({ mediaType }) => mediaType)).size < 2) return "";
  const parts = formats.map(({ shapes, kind, mediaType }) => {
    const shape = kind === "bytes" ? "file" : (shapes[0] ?? "object");
    return `${NAMES[shape]} as ${mediaType}`;
  });
  // A model that lists one item to change it would delete the others.
  const caution = formats.some(({ mediaType }) => isMergePatch(mediaType))
    ? " A list inside an object replaces the whole list."
    : "";
  return `Sends ${parts.join(", ")}.${caution}`;
}

/** A schema and what it refers to, as one object. */
function flattened(schema: unknown, references: References): JsonObject {
  const { $ref: _, ...fields } = Object.assign({}, ...facetsOf([schema], references, []).reverse());
  return fields;
}

/** The owner supplies these fields, in whichever format. */
function without(names: readonly string[], schema: unknown, references: References): unknown {
  const flat = flattened(schema, references);
  if (names.length === 0 || !flat.properties) return schema;
  const properties = Object.entries(objectOf(flat.properties)).filter(([name]) => !names.includes(name));
  const required = listOf(flat.required).filter((name) => !names.includes(String(name)));
  return { ...flat, properties: Object.fromEntries(properties), required };
}

/** One list of fields is easier to fill than a choice of two that mostly repeat each other, and is checked closer. */
function mergedObjects(usual: unknown, withFiles: unknown, references: References): JsonObject | undefined {
  const [a, b] = [flattened(usual, references), flattened(withFiles, references)];
  const isPlain = (schema: JsonObject): boolean =>
    Boolean(schema.properties) && ![...COMBINERS, ...CONDITIONS].some((key) => key in schema);
  if (!isPlain(a) || !isPlain(b)) return undefined;
  const [ours, theirs] = [objectOf(a.properties), objectOf(b.properties)];
  const properties = Object.keys({ ...ours, ...theirs }).map((name) => {
    const [one, other] = [own(ours, name), own(theirs, name)];
    return [name, one && other && !isDeepStrictEqual(one, other) ? { anyOf: [one, other] } : (one ?? other)];
  });
  const [needs, needsWithFiles] = [requiredOf(a, references), requiredOf(b, references)];
  const required = needs.filter((name) => needsWithFiles.includes(name));
  const differ = required.length < needs.length && required.length < needsWithFiles.length;
  return {
    ...a,
    properties: Object.fromEntries(properties),
    required,
    ...(differ && { anyOf: [{ required: needs }, { required: needsWithFiles }] }),
  };
}
