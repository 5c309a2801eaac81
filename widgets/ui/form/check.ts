// What a form does with its values before it submits them. Whatever the user has not touched passes as it is.
import { canShow, itemOf, optionsFor, propertiesOf, type Shape, settled } from "./shape.js";
import { fieldsOf, getAt, isFields, isSame, isUnset, listOf, type Path, setAt, Unfinished } from "./values.js";

export interface Problem {
  readonly path: Path;
  /** A label in English, and the values for its gaps. */
  readonly text: string;
  readonly values?: Record<string, string | number>;
}

/** Whether the form has a control at or under a path. */
export type IsShown = (path: Path) => boolean;

/** Required objects that require each other would never end. */
const MAX_IMPLIED_DEPTH = 5;

/** An item's earlier self: itself if it has only moved. */
function earlier(before: unknown, key: string, item: unknown): unknown {
  return Array.isArray(before) && before.includes(item) ? item : getAt(before, [key]);
}

/** What a required field that was left alone stands for, such as false for a box without a tick. */
function implied(shape: Shape, depth: number): unknown {
  if (shape.schema.default !== undefined) return shape.schema.default;
  if (shape.nullable) return null;
  if (shape.choices.length === 1) return shape.choices[0]?.value;
  if (shape.kind === "boolean") return false;
  if (shape.kind === "list") return [];
  return (shape.kind === "object" || shape.kind === "map") && depth < MAX_IMPLIED_DEPTH ? {} : undefined;
}

/** The values with what their required fields imply. */
export function completed(given: Shape, value: unknown, before: unknown, isShown: IsShown, path: Path = []): unknown {
  if (value === before && path.length > 0) return value;
  const shape = settled(given, value);
  const inner = (part: Shape, key: string, item: unknown): unknown =>
    completed(part, item, earlier(before, key, item), isShown, [...path, key]);
  if (shape.kind === "list" && Array.isArray(value))
    return value.map((item, index) => inner(itemOf(shape), String(index), item));
  if (shape.kind === "map" && isFields(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(itemOf(shape), key, item)]));
  if (shape.kind !== "object" || !isFields(value)) return value;
  return propertiesOf(shape).reduce<unknown>((sofar, { name, shape: part, required }) => {
    const field = getAt(value, [name]);
    const isImplied = field === undefined && required && (part.choices.length === 1 || isShown([...path, name]));
    const next = inner(part, name, isImplied ? implied(part, path.length) : field);
    return next === field ? sofar : setAt(sofar, [name], next);
  }, value);
}

/** The mistakes that are plain from the schema. The server and the API check the rest. */
export function problemsOf(
  shape: Shape,
  value: unknown,
  before: unknown,
  isShown: IsShown,
  path: Path = [],
): Problem[] {
  if (value instanceof Unfinished) return [{ path, text: value.problem }];
  if (isUnset(value) || (value === before && !isFields(value))) return [];
  if (shape.kind === "union") {
    const each = optionsFor(shape, value).map((option) => problemsOf(option, value, before, isShown, path));
    return each.find((problems) => problems.length === 0) ?? each[0] ?? [];
  }
  if (!canShow(shape, value)) return [];
  const inner = (part: Shape, key: string, required: boolean): Problem[] => {
    const [field, at] = [getAt(value, [key]), [...path, key]];
    const old = earlier(before, key, field);
    if (!isShown(at)) return [];
    const isEmpty = field === undefined || (field === "" && old !== "");
    if (required && isEmpty) return [{ path: at, text: "Fill this in." }];
    // An optional part that was left alone is not held against the user.
    return field === old && !required ? [] : problemsOf(part, field, old, isShown, at);
  };
  if (shape.kind === "object") return propertiesOf(shape).flatMap((one) => inner(one.shape, one.name, one.required));
  const keys =
    shape.kind === "list" || shape.kind === "map" ? Object.keys(Array.isArray(value) ? value : fieldsOf(value)) : [];
  const own = brokenRule(shape, value);
  return [...(own ? [{ ...own, path }] : []), ...keys.flatMap((key) => inner(itemOf(shape), key, true))];
}

function brokenRule({ schema, kind }: Shape, value: unknown): Omit<Problem, "path"> | undefined {
  const number = typeof value === "number" ? value : undefined;
  const length = typeof value === "string" && value && kind === "text" ? [...value].length : undefined;
  const count = kind === "list" ? listOf(value).length : undefined;
  const rules: [number | undefined, unknown, (size: number, limit: number) => boolean, string][] = [
    [number, schema.minimum, (a, b) => a >= b, "Enter {limit} or more."],
    [number, schema.maximum, (a, b) => a <= b, "Enter {limit} or less."],
    [number, schema.exclusiveMinimum, (a, b) => a > b, "Enter more than {limit}."],
    [number, schema.exclusiveMaximum, (a, b) => a < b, "Enter less than {limit}."],
    [length, schema.minLength, (a, b) => a >= b, "Use at least {limit} characters."],
    [length, schema.maxLength, (a, b) => a <= b, "Use at most {limit} characters."],
    [count, schema.minItems, (a, b) => a >= b, "Add at least {limit}."],
    [count, schema.maxItems, (a, b) => a <= b, "Keep at most {limit}."],
  ];
  for (const [size, limit, holds, text] of rules) {
    if (size !== undefined && typeof limit === "number" && !holds(size, limit)) return { text, values: { limit } };
  }
  return undefined;
}

/** What an emptied control leaves in place of `before`. Undefined takes the field out. */
export function cleared({ kind, schema, types, nullable }: Shape, before: unknown): unknown {
  if (isUnset(before) || before === "" || isSame(before, []) || isSame(before, {})) return before;
  if (kind === "list") return [];
  if (kind === "map") return {};
  if (nullable) return null;
  const takesEmpty = kind === "text" && types.length === 1 && !schema.format && !schema.pattern && !schema.minLength;
  return takesEmpty ? "" : undefined;
}
