import { isObject, type JsonObject } from "../../base/index.js";
import { type Responses, successSchemas } from "../responses.js";
import type { Operation } from "../types.js";
import { plainName } from "./names.js";
import { type Route, routeOf } from "./route.js";
import { type Shape, shapeOf } from "./shape.js";
import type { ArgumentPath } from "./types.js";

/** An argument, or a field of one. */
export interface Input {
  readonly path: ArgumentPath;
  /** As the API spells it. */
  readonly name: string;
  readonly plain: string;
  readonly place: "path" | "query" | "body";
  readonly required: boolean;
  readonly description: string;
  readonly shape: Shape;
}

/** What any tool takes and gives. */
export interface Outline {
  readonly inputs: readonly Input[];
  readonly reply: Shape;
  /** Those of a successful reply, in lower case. */
  readonly headers: readonly string[];
}

/** What the document says of one operation, in the form that the rules ask about. */
export interface Reading extends Outline {
  readonly operation: Operation;
  readonly route: Route;
  /** Fields deeper in the body that may name a record. */
  readonly nested: readonly Input[];
  readonly body: Shape;
  /** Its only success is 204. */
  readonly givesNothing: boolean;
  /** The Link Objects of a successful reply. */
  readonly links: readonly JsonObject[];
}

/** Bounds the work on a schema that thousands of operations share. */
const MAX_FIELDS = 200;

export function readOperation(operation: Operation, responses: Responses): Reading {
  const successes = [...responses.byStatus].flatMap(([status, one]) => (/^(2|default)/.test(status) ? [one] : []));
  const inputs = inputsOf(operation);
  const inBody = inputs.filter(({ place }) => place === "body");
  return {
    operation,
    route: routeOf(operation.path),
    inputs,
    nested: nestedIn(inBody).slice(0, MAX_FIELDS),
    body: shapeOf([operation.body?.schema], operation.references),
    reply: shapeOf(successSchemas(responses).slice(0, 1), responses.references),
    givesNothing: [...responses.byStatus.keys()].filter((status) => status.startsWith("2")).join() === "204",
    headers: successes.flatMap(({ headers }) => headers),
    links: successes.flatMap(({ links }) => Object.values(links)).filter(isObject),
  };
}

/** For a tool that is no operation. Its arguments count as a query's. */
export const outlineOf = (takes: Shape, gives: Shape): Outline => ({
  inputs: fieldsOf(takes, [], "query"),
  reply: gives,
  headers: [],
});

/** Path and query arguments, and the fields at the top of the body. */
export function inputsOf({ parameters, body, references }: Operation): Input[] {
  const inputs = parameters.flatMap(({ key, name, place, required, description, schema }): Input[] => {
    if (place !== "path" && place !== "query") return [];
    const shape = shapeOf([schema], references);
    const input = { path: [key], name, plain: plainName(name), place, required, shape };
    if (!shape.hasFields) return [{ ...input, description: description || shape.description }];
    // JSON:API's "page[size]" may be declared as one object.
    return fieldsOf(shape, [key], place).map((field) => ({ ...field, plain: input.plain + field.plain }));
  });
  return body ? [...inputs, ...fieldsOf(shapeOf([body.schema], references), [body.key], "body")] : inputs;
}

function fieldsOf(owner: Shape, path: ArgumentPath, place: Input["place"]): Input[] {
  const inputs: Input[] = [];
  for (const [plain, name] of owner.keys) {
    if (inputs.length === MAX_FIELDS) break;
    const shape = owner.field(name);
    if (shape.keyword("readOnly") === true) continue;
    const [required, description] = [owner.requires(name), owner.describe(name)];
    inputs.push({ path: [...path, name], name, plain, place, required, description, shape });
  }
  return inputs;
}

const WRAPPERS = ["data", "attributes", "relationships"];
const MAX_WRAPPERS = 2;

/** The fields inside a wrapper, as in `{issue: {…}}` and JSON:API, and the ids in references such as `owner: {id}`. */
function nestedIn(fields: readonly Input[], depth = 0): Input[] {
  return fields.flatMap((field): Input[] => {
    const { shape, path, plain, name } = field;
    const isWrapper = (depth === 0 && fields.length === 1) || WRAPPERS.includes(plain);
    const inner = isWrapper && depth < MAX_WRAPPERS ? fieldsOf(shape, path, "body") : [];
    if (inner.length > 0) return [...inner, ...nestedIn(inner, depth + 1)];
    const id = shape.item.find(["id"]) ?? (shape.field("data").item.keys.has("id") ? ["data", "id"] : undefined);
    return id
      ? [{ ...field, path: [...path, ...id], name: `${name}_id`, plain: `${plain}id`, shape: shape.at(id) }]
      : [];
  });
}

/** The first of these plain names that is an input outside the path, and `fits`. */
export function findInput(
  inputs: readonly Input[],
  names: readonly string[],
  fits: (input: Input) => boolean = () => true,
): Input | undefined {
  const found = inputs.filter((input) => input.place !== "path" && names.includes(input.plain) && fits(input));
  return found.sort((a, b) => names.indexOf(a.plain) - names.indexOf(b.plain))[0];
}
