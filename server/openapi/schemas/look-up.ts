// The parts of an operation's schemas that a model asks for, because the published one left them out.
import { fieldSteps, GptserveError, isObject, type JsonSchema, nearest, objectOf } from "../../base/index.js";
import { fittedSchema, type Subject, subjectOf } from "../published-schema.js";
import type { References } from "../references.js";
import { successSchemas } from "../responses.js";
import { facetsOf } from "../shapes.js";
import type { Operation } from "../types.js";
import { claim } from "../values.js";
import { contentsOf, fieldsOf } from "./fields.js";
import { followPath, type Part, partsOf, type Terrain } from "./paths.js";

export interface LookUpOptions {
  readonly maxBytes: number;
  /** Whether a caller may know of an argument or of a field in one. */
  showsArgument(steps: readonly string[]): boolean;
  /** The only fields of the reply that a caller gets, if the owner chose some. */
  readonly fields: readonly string[] | undefined;
}

export interface FoundSchema {
  readonly steps: readonly string[];
  readonly isReply: boolean;
  readonly schema: JsonSchema;
  /** The part's own fields that did not fit. */
  readonly unlisted: readonly string[];
}

type Root = Pick<Subject, "references" | "excluded" | "filesKey"> & Terrain;

const MAX_DESCRIPTION = 20_000;

/** The first step of a path into the reply. */
export const replyKeyOf = (operation: Operation): string =>
  claim("reply", new Set(subjectOf(operation).values.map(({ key }) => key)));

/** The schema at a dotted path, which starts at an argument or at the reply. */
export async function lookUpSchema(operation: Operation, path: string, options: LookUpOptions): Promise<FoundSchema> {
  const replyKey = replyKeyOf(operation);
  if (path.trim().split(/[.[]/)[0] !== replyKey) return lookUpArgument(operation, path, options);
  const found = await lookUpReply(operation, path, options);
  if (found) return found;
  throw new GptserveError("not_found", "the document does not say what this operation's reply holds");
}

function lookUpArgument(operation: Operation, path: string, options: LookUpOptions): FoundSchema {
  const { values, ...subject } = subjectOf(operation);
  const root: Root = { ...subject, isShown: options.showsArgument };
  const parts = values
    .filter(({ key }) => root.isShown([key]))
    .map(({ key, schema, description }): [string, Part] => [
      key,
      { steps: [key], schemas: [description ? { ...objectOf(schema), description } : schema] },
    ]);
  return describe(followPath(path, new Map(parts), root), root, options.maxBytes);
}

/** Undefined if the document gives no schema for a successful JSON reply. */
export async function lookUpReply(
  operation: Operation,
  path: string,
  { maxBytes, fields }: Omit<LookUpOptions, "showsArgument">,
): Promise<FoundSchema | undefined> {
  const responses = await operation.responses();
  const schemas = successSchemas(responses);
  if (schemas.length === 0) return undefined;
  const key = replyKeyOf(operation);
  const kept = fields && keptPaths(fields, schemas, responses.references);
  const isShown = ([, ...steps]: readonly string[]): boolean =>
    kept?.some((path) => path.every((name, index) => name === (steps[index] ?? name))) ?? true;
  const root: Root = { references: responses.references, excluded: "writeOnly", isShown };
  return describe(followPath(path, new Map([[key, { steps: [key], schemas }]]), root), root, maxBytes);
}

/** Those of the owner's `fields` that the document's reply lacks, each with the nearest name. */
export async function undeclaredFields(operation: Operation, fields: readonly string[]): Promise<Map<string, string>> {
  const responses = await operation.responses();
  const { references } = responses;
  const root: Part = { steps: [], schemas: successSchemas(responses) };
  const terrain: Terrain = { references, excluded: "writeOnly", isShown: () => true };
  /** The nearest name to the first step that is unknown. A part that lists no fields may have any. */
  const meant = (part: Part, [step, ...rest]: readonly string[]): string | undefined => {
    const parts = partsOf(part, terrain);
    const isMap = contentsOf(part.schemas, references).some((shape) => isObject(shape.additionalProperties));
    if (step === undefined || parts.size === 0 || isMap) return undefined;
    const next = parts.get(step);
    return next ? meant(next, rest) : [...part.steps, nearest(step, parts.keys())].join(".");
  };
  const kept = keptPaths(fields, root.schemas, references);
  const found = new Map<string, string>();
  for (const [index, field] of fields.entries()) {
    // A reply with several lists gives each field a path in each of them.
    const paths = kept.length > 0 ? kept.filter((_, at) => at % fields.length === index) : [field.split(".")];
    const names = paths.map((path) => meant(root, path));
    if (names[0] && names.every(Boolean)) found.set(field, names[0]);
  }
  return found;
}

/** As `keepFields` reads them: names that the reply lacks are those of the rows in its lists. */
function keptPaths(fields: readonly string[], schemas: readonly unknown[], references: References): string[][] {
  const paths = fields.map(fieldSteps);
  const own = fieldsOf(contentsOf(schemas, references), references, "writeOnly");
  const isList = (some: readonly unknown[]): boolean => facetsOf(some, references).some(({ items }) => items);
  if (isList(schemas) || paths.some(([first = ""]) => own.has(first))) return paths;
  return [...own].flatMap(([name, field]) => (isList(field.schemas) ? paths.map((path) => [name, ...path]) : []));
}

function describe(part: Part, root: Root, maxBytes: number): FoundSchema {
  const { steps } = part;
  const key = steps.join(".");
  const distinct = [...new Map(part.schemas.map((one) => [JSON.stringify(one), one])).values()];
  const value = {
    key,
    required: true,
    description: "",
    schema: distinct.length === 1 ? distinct[0] : { anyOf: distinct },
  };
  const subject: Subject = {
    ...root,
    values: [value],
    filesKey: steps[0] === root.filesKey ? key : undefined,
    maxText: MAX_DESCRIPTION,
    isShown: (below) => root.isShown([...steps, ...below]),
  };
  const schema = objectOf(objectOf(fittedSchema(subject, maxBytes).properties)[key]);
  const listed = new Set(
    contentsOf([schema], new Map()).flatMap(({ properties }) => Object.keys(objectOf(properties))),
  );
  const unlisted = [...partsOf(part, root).keys()].filter((name) => !listed.has(name));
  return { steps, isReply: root.excluded === "writeOnly", schema, unlisted };
}
