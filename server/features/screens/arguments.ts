// A tool's arguments as the owner's curation leaves them.
import { type JsonObject, type JsonSchema, objectOf } from "../../base/index.js";
import { curateSchema, isHidden } from "../../loader/index.js";
import { type Operation, referencesIn } from "../../openapi/index.js";
import { callSchema } from "../../runtime/index.js";
import { isSamePath, type Node, startsWith } from "./model.js";
import { inlined } from "./schemas.js";
import type { Path } from "./types.js";

const FORM_BOUNDS = { depth: 6, parts: 400 };

export const hides = ({ tool }: Node, argument: Path): boolean =>
  tool.kind === "operation" && isHidden(tool.curation, argument);

/** An argument, or a field of the body, that a user may give. */
export interface Question {
  readonly path: Path;
  readonly required: boolean;
}

export function questionsOf(node: Node): Question[] {
  const { tool } = node;
  const { inputs } = node.outline();
  if (tool.kind !== "operation") return [...inputs];
  const { parameters, body } = tool.operation;
  const fields = inputs.filter(({ place }) => place === "body");
  const whole = [...parameters, ...(body && fields.length === 0 ? [body] : [])];
  const hasDefault = (path: Path): boolean =>
    tool.curation?.defaults.some((one) => startsWith(path, one.path)) ?? false;
  return [...whole.map(({ key, required }) => ({ path: [key], required })), ...fields]
    .filter(({ path }) => !hides(node, path))
    .map(({ path, required }) => ({ path, required: required && !hasDefault(path) }));
}

/** Whether it requires an argument beyond those that are `filled`. */
export const needsMore = (node: Node, filled: readonly (Path | undefined)[]): boolean =>
  questionsOf(node).some(({ required, path }) => required && !filled.some((one) => isSamePath(path, one)));

/** Of all its arguments. A file is a field of the body, and the arguments for files from the chat are left out. */
export function argumentsSchema({ tool }: Node): JsonSchema {
  if (tool.kind !== "operation") {
    const schema = callSchema(tool);
    return { properties: {}, ...inlined(schema, referencesIn(schema), FORM_BOUNDS) };
  }
  const { operation, curation } = tool;
  const { parameters, body, references } = operation;
  const all = [...parameters, ...(body ? [{ ...body, schema: usualSchema(body) }] : [])];
  const properties = all.map(({ key, schema, description }, index) => [
    key,
    inlined({ ...objectOf(schema), ...(description && { description }) }, references, FORM_BOUNDS, `argument${index}`),
  ]);
  const required = all.filter((one) => one.required).map(({ key }) => key);
  const schema = { type: "object", properties: Object.fromEntries(properties), required };
  if (!curation) return schema;
  for (const path of curation.hidden) closeAbove(schema, path.slice(0, -1));
  return curateSchema(schema, operation, { ...curation, validates: true });
}

/** A body that may go in several forms is a choice among them, of which a form fills the first. */
function usualSchema({ schema, formats }: NonNullable<Operation["body"]>): unknown {
  const { anyOf } = objectOf(schema);
  const isOwnChoice = objectOf(formats[0].schema).anyOf !== undefined;
  return formats.length > 1 && Array.isArray(anyOf) && !isOwnChoice ? anyOf[0] : schema;
}

/** A hidden field is refused, so a record that is sent back must lose it, without the form knowing its name. */
function closeAbove(schema: JsonObject, path: Path): void {
  const [step, ...below] = path;
  for (const choice of [schema.anyOf ?? []].flat()) closeAbove(objectOf(choice), path);
  if (step !== undefined) closeAbove(objectOf(step === "[]" ? schema.items : fieldOf(schema, step)), below);
  else if (schema.properties) schema.additionalProperties = false;
}

function fieldOf(schema: JsonObject, key: string): unknown {
  const properties = objectOf(schema.properties);
  return Object.hasOwn(properties, key) ? properties[key] : undefined;
}

export const schemaAt = (schema: JsonSchema, path: Path): JsonSchema =>
  path.reduce((outer, key) => objectOf(fieldOf(outer, key)), schema);
