export type Fields = Record<string, unknown>;

/** The keys that lead to a value. A list's index is a key too. */
export type Path = readonly string[];

/** Holds the place of what was typed while it is not yet a value, such as half a date. A form never submits one. */
export class Unfinished {
  /** A label in English. */
  readonly problem: string;

  constructor(problem: string) {
    this.problem = problem;
  }
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Unfinished);
}

export function isFinished(value: unknown): boolean {
  return !(value instanceof Unfinished) && (typeof value !== "object" || Object.values(value ?? {}).every(isFinished));
}

export const fieldsOf = (value: unknown): Fields => (isFields(value) ? value : {});
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);
export const isUnset = (value: unknown): value is null | undefined => value === undefined || value === null;

export function getAt(value: unknown, path: Path): unknown {
  const step = (holder: unknown, key: string): unknown =>
    typeof holder === "object" && holder !== null && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;
  return path.reduce(step, value);
}

/** A copy with `value` at `path`, which shares all else with the original. Undefined removes the key. */
export function setAt(holder: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const part = setAt(getAt(holder, [key]), rest, value);
  if (Array.isArray(holder)) return holder.map((item, index) => (String(index) === key ? part : item));
  const copy = { ...fieldsOf(holder), [key]: part };
  if (part === undefined) delete copy[key];
  return copy;
}

/** `over` laid on `under`. Objects are joined at every depth. */
export function overlay(under: unknown, over: unknown): unknown {
  if (!isFields(under) || !isFields(over)) return over === undefined ? under : over;
  const keys = Object.keys({ ...under, ...over });
  return Object.fromEntries(keys.map((key) => [key, overlay(getAt(under, [key]), getAt(over, [key]))]));
}

export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
  if (!isFields(a) || !isFields(b)) return false;
  return Object.keys({ ...a, ...b }).every((key) => isSame(getAt(a, [key]), getAt(b, [key])));
}

/** The path of each value in nested objects that is not itself an object with fields. */
export function leavesOf(value: unknown): Path[] {
  return Object.entries(fieldsOf(value)).flatMap(([key, part]) => {
    if (part === undefined) return [];
    return isFields(part) ? leavesOf(part).map((path) => [key, ...path]) : [[key]];
  });
}
