import { GptserveError, isObject, type JsonObject, nearest, objectOf, shorten } from "../../base/index.js";
import type { References } from "../references.js";
import { contentsOf, type Excluded, fieldsOf } from "./fields.js";

/** Where a dotted path has led so far. */
export interface Part {
  /** The argument's key, then the fields' names. Lists and maps take no step. */
  readonly steps: readonly string[];
  readonly schemas: readonly unknown[];
}

export interface Terrain {
  readonly references: References;
  readonly excluded: Excluded;
  isShown(steps: readonly string[]): boolean;
}

const MAX_STEPS = 100;
const MAX_NAMES_SHOWN = 1500;

/** The fields of a part, with their schemas. */
export function partsOf({ steps, schemas }: Part, { references, excluded, isShown }: Terrain): Map<string, Part> {
  const fields = [...fieldsOf(contentsOf(schemas, references), references, excluded)];
  const parts = fields.map(([name, field]) => [name, { steps: [...steps, name], schemas: field.schemas }] as const);
  return new Map(parts.filter(([, part]) => isShown(part.steps)));
}

/** Follows `path` from one of `roots`. It may have an index, `[]` or a map's key where a list or a map lies. */
export function followPath(path: string, roots: ReadonlyMap<string, Part>, terrain: Terrain): Part {
  let rest = path.trim();
  let part: Part = { steps: [], schemas: [] };
  let next = roots;
  for (let count = 0; rest; count++) {
    // A name may hold dots itself.
    const [name] = [...next.keys()].filter((one) => startsWithStep(rest, one)).sort((a, b) => b.length - a.length);
    const step = name ?? /^(?:\[[^\]]*\]|[^.[]*)/.exec(rest)?.[0] ?? "";
    const found = name === undefined ? undefined : next.get(name);
    if (count === MAX_STEPS) throw new GptserveError("invalid", `a path can have at most ${MAX_STEPS} steps`);
    if (found) [part, next] = [found, partsOf(found, terrain)];
    else if (!isItemStep(step, part, terrain)) throw noSuchPart(step, part, [...next.keys()]);
    rest = rest.slice(step.length).replace(/^\./, "");
  }
  return part;
}

const startsWithStep = (path: string, name: string): boolean =>
  path.startsWith(name) && /^(?:$|[.[])/.test(path.slice(name.length));

function isItemStep(step: string, { steps, schemas }: Part, { references, isShown }: Terrain): boolean {
  const shapes = contentsOf(schemas, references);
  const isMap = (shape: JsonObject): boolean =>
    !shape.properties && (isObject(shape.additionalProperties) || isObject(shape.patternProperties));
  if (shapes.some(isMap) && !shapes.some((shape) => Object.hasOwn(objectOf(shape.properties), step)))
    return isShown([...steps, step]);
  return /^(?:\[.*\]|\d+|\*|items)$/.test(step) && shapes.some((shape) => shape.items ?? shape.prefixItems);
}

function noSuchPart(step: string, { steps }: Part, names: readonly string[]): GptserveError {
  const [shown, holder] = [shorten(step, 128), steps.join(".")];
  const message = holder ? `"${holder}" has no field "${shown}"` : `there is no argument "${shown}"`;
  const all = `${holder ? "Its fields are" : "A path starts with one of"}: ${shorten(names.join(", "), MAX_NAMES_SHOWN)}`;
  const fix = names.length > 0 ? `The nearest name is "${nearest(shown, names)}". ${all}` : "The document lists none.";
  return new GptserveError("not_found", message, { fix });
}
