// Ajv reports what is wrong with a value for every choice of an anyOf. Only those of the choice that was meant help.
import type { ErrorObject } from "ajv";
import { isObject, type JsonSchema } from "../../base/index.js";
import { validatorFor } from "./schemas.js";

/** Each choice is compiled apart, so these bound the cost of a refusal. */
const MAX_CHOICES = 64;
const MAX_SORTED = 40;

const standalone = new WeakMap<JsonSchema, WeakMap<object, JsonSchema>>();

/** The errors of a value that `root` refused, without those of choices that it plainly was not meant for. */
export function relevantErrors(all: readonly ErrorObject[], root: JsonSchema): ErrorObject[] {
  let left = MAX_SORTED;
  const sort = (errors: readonly ErrorObject[]): ErrorObject[] => {
    const kept: ErrorObject[][] = [];
    const pending = [...errors];
    for (let error = pending.pop(); error; error = pending.pop()) {
      const choices = isChoice(error) && left-- > 0 ? errorsByChoice(error, root) : undefined;
      const own = choices?.flat() ?? [];
      // A choice's errors come just before the anyOf's own. They differ if it refers to more than the definitions.
      const start = pending.length - own.length;
      if (choices && own.length > 0 && own.every((one, index) => isSame(one, pending[start + index]))) {
        pending.length = start;
        kept.push(likeliest(choices, error.instancePath, sort));
      } else kept.push([error]);
    }
    return kept.reverse().flat();
  };
  return sort(all);
}

const isChoice = ({ keyword, params }: ErrorObject): boolean =>
  keyword === "anyOf" || (keyword === "oneOf" && !params.passingSchemas);

const isSame = (a: ErrorObject, b: ErrorObject | undefined): boolean =>
  a.keyword === b?.keyword && a.instancePath === b.instancePath;

function errorsByChoice({ schema, data, instancePath }: ErrorObject, root: JsonSchema): ErrorObject[][] | undefined {
  if (!Array.isArray(schema) || schema.length > MAX_CHOICES || !schema.every(isObject)) return undefined;
  const known = standalone.get(root) ?? new WeakMap<object, JsonSchema>();
  standalone.set(root, known);
  try {
    return schema.map((choice) => {
      const alone = known.get(choice) ?? { $defs: root.$defs, definitions: root.definitions, allOf: [choice] };
      known.set(choice, alone);
      const validate = validatorFor(alone);
      validate(data);
      return (validate.errors ?? []).map((error) => ({ ...error, instancePath: instancePath + error.instancePath }));
    });
  } catch {
    return undefined;
  }
}

export const allowedValuesOf = ({ keyword, params }: ErrorObject): unknown[] =>
  keyword === "enum" ? params.allowedValues : keyword === "const" ? [params.allowedValue] : [];

/** A choice is ruled out by the value's type, then by the field that tells choices apart. Of the rest, the nearest wins. */
function likeliest(
  unsorted: readonly ErrorObject[][],
  path: string,
  sort: (errors: readonly ErrorObject[]) => ErrorObject[],
): ErrorObject[] {
  const isWrongType = (error: ErrorObject): boolean => error.keyword === "type" && error.instancePath === path;
  const hasWrongType = (errors: readonly ErrorObject[]): boolean =>
    errors.some(isWrongType) && !errors.some((error) => isChoice(error) && error.instancePath === path);
  const sorted = unsorted.map((errors) => (hasWrongType(errors) ? errors : sort(errors)));
  let choices = sorted.filter((errors) => !errors.some(isWrongType));
  if (choices.length === 0) return asOne(sorted.flat().filter(isWrongType));
  const tag = choices.length > 1 ? tagOf(choices, path) : undefined;
  if (tag !== undefined) {
    const isWrongTag = (error: ErrorObject): boolean => error.instancePath === tag && allowedValuesOf(error).length > 0;
    const matching = choices.filter((errors) => !errors.some(isWrongTag));
    if (matching.length === 0) return asOne(choices.flat().filter(isWrongTag));
    choices = matching;
  }
  const fewest = Math.min(...choices.map(({ length }) => length));
  const nearest = choices.filter(({ length }) => length === fewest);
  const lacksOne =
    fewest === 1 && nearest.flat().every((one) => one.keyword === "required" && one.instancePath === path);
  return lacksOne ? asOne(nearest.flat()) : (nearest[0] ?? []);
}

/** The value itself or the field of it that most choices fix. One that allows few values is likelier to be that. */
function tagOf(choices: readonly ErrorObject[][], path: string): string | undefined {
  const weights = new Map<string, number>();
  for (const error of choices.flat()) {
    const { length } = allowedValuesOf(error);
    if (length === 0 || error.instancePath.lastIndexOf("/") > path.length) continue;
    weights.set(error.instancePath, (weights.get(error.instancePath) ?? 0) + 1 + 1 / length);
  }
  return [...weights].sort(([, a], [, b]) => b - a)[0]?.[0];
}

/** Errors of one kind and place, of which the value need mend only one. */
function asOne(errors: readonly ErrorObject[]): ErrorObject[] {
  const [first] = errors;
  if (!first) return [];
  const all = (read: (error: ErrorObject) => unknown): unknown[] => [...new Set(errors.flatMap(read))];
  if (first.keyword === "required")
    return [{ ...first, params: { missingProperty: all(({ params }) => params.missingProperty) } }];
  if (first.keyword === "type") return [{ ...first, params: { type: all(({ params }) => params.type) } }];
  return [{ ...first, keyword: "enum", params: { allowedValues: all(allowedValuesOf) } }];
}
