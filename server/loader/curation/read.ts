import { isObject, type Problem, stringifyJson, tryParseJson } from "../../base/index.js";
import type { Operation } from "../../openapi/index.js";
import { flag, list, object, type Reader, readValue, text } from "../readers.js";
import { type FoundArgument, findArgument, findBelow, isArgument, isRequired, otherWaysTo } from "./argument-paths.js";
import type { ArgumentDefault, ArgumentPath, Curation, Layer, Mention } from "./types.js";

/** What any tool may be served as. */
export const LABEL_KEYS = ["name", "description"] as const;
export const OPERATION_KEYS = ["hide", "defaults", "fields", "contentType", "validate"] as const;

const [, commaList] = list(/,/);
const names: Reader<string[]> = [
  "a list of names, such as [id, user.login]",
  (value) => {
    const json = tryParseJson(value);
    const isWrong = isObject(json) || typeof json === "boolean" || (Array.isArray(json) && json.some(isObject));
    return isWrong ? undefined : commaList(value);
  },
];
const fieldNames: Reader<string[]> = [names[0], (value) => [names[1](value)].find((found) => found?.length)];
const mediaType: Reader<string> = [
  "a media type, such as application/json",
  (value) => (/^[\w.+-]+\/[\w.+-]+(?: *;[ -~]*)?$/.test(value.trim()) ? value.trim() : undefined),
];
const mapping: Reader<Record<string, unknown>> = ["a mapping of arguments to values", object[1]];

/** Each layer's value for a key, in any case. */
function valuesOf<T>(
  layers: readonly Layer[],
  key: string,
  reader: Reader<T>,
): { value: T; layer: Layer; key: string }[] {
  return layers.flatMap((layer) =>
    Object.entries(layer.values)
      .filter(([written]) => written.toLowerCase() === key.toLowerCase())
      .map(([written, value]) => ({
        value: readValue(key, value, reader, () => layer.at(written)),
        layer,
        key: written,
      })),
  );
}

export function labelOf(layers: readonly Layer[], key: (typeof LABEL_KEYS)[number]): string | undefined {
  return valuesOf(layers, key, text).at(-1)?.value.trim() || undefined;
}

/** `hide` and `defaults` add up over the layers, so that an entry for one tool cannot undo a glob's by mistake. */
export function readCuration(operation: Operation, layers: readonly Layer[]): Curation | undefined {
  const chosen = valuesOf(layers, "fields", fieldNames).at(-1);
  const fields = chosen?.value;
  const contentType = valuesOf(layers, "contentType", mediaType).at(-1)?.value;
  const validates = valuesOf(layers, "validate", flag).at(-1)?.value ?? true;
  const hidden: ArgumentPath[] = [];
  const defaults: ArgumentDefault[] = [];
  const mentions: Mention[] = [];
  const mention = (layer: Layer, key: string, name: string, fault?: Pick<Problem, "message" | "fix">): void =>
    void mentions.push({
      id: `${layer.id}\n${key}\n${name}`,
      fault: fault && { severity: "warning", ...fault, at: layer.at(key) },
    });
  // Where the document is wrong, an argument may well have fields that it does not list.
  const isKnown = (found: FoundArgument): boolean =>
    !found.unknown || (!validates && isArgument(operation, found.path));
  const unknown = (key: string, name: string, found: FoundArgument): Pick<Problem, "message" | "fix"> => ({
    message: `"${key}" names "${name}", which is not an argument of "${operation.id}"`,
    fix: found.unknown?.nearest ? `The nearest name is "${found.unknown.nearest}".` : "It takes no arguments.",
  });

  for (const { value, layer, key } of valuesOf(layers, "hide", names)) {
    for (const name of value) {
      const found = findArgument(operation, name);
      if (isArgument(operation, found.path)) hidden.push(found.path, ...otherWaysTo(operation, found.path));
      mention(layer, key, name, isKnown(found) ? undefined : unknown(key, name, found));
    }
  }
  for (const { value: given, layer, key } of valuesOf(layers, "defaults", mapping)) {
    const add = (name: string, found: FoundArgument, value: unknown): void => {
      if (!isKnown(found)) mention(layer, key, name, unknown(key, name, found));
      else if (isObject(value) && Object.keys(value).length > 0) {
        mention(layer, key, name);
        for (const [field, inner] of Object.entries(value)) {
          add(`${name}.${field}`, findBelow(operation, found, field, true), inner);
        }
      } else {
        const typed = validates ? asDeclared(value, found) : value;
        defaults.push({ path: found.path, value: typed });
        mention(layer, key, name, faultOfDefault(name, typed, validates ? found : undefined));
      }
    };
    for (const [name, value] of Object.entries(given)) add(name, findArgument(operation, name), value);
  }
  for (const { value, layer, key } of valuesOf(layers, "hide", names)) {
    for (const name of value.filter((one) => isUnsupplied(operation, findArgument(operation, one).path, defaults))) {
      const message = `"${name}" is hidden and has no default, but "${operation.id}" requires it`;
      mention(layer, key, `${name}\nrequired`, { message, fix: 'Give it a value under "defaults".' });
    }
  }
  if (mentions.length === 0 && !fields && !contentType && validates) return undefined;
  return { hidden, defaults, fields, fieldsAt: chosen?.layer.at(chosen.key), contentType, validates, mentions };
}

/** Whether a required argument, or a required field of one, would never get a value. */
function isUnsupplied(operation: Operation, path: ArgumentPath, defaults: readonly ArgumentDefault[]): boolean {
  const isFilled = defaults.some((given) => given.path.every((step, index) => step === (path[index] ?? step)));
  return !isFilled && isRequired(operation, path);
}

const typesOf = ({ shapes }: FoundArgument): unknown[] => shapes.flatMap(({ type }) => type ?? []);

function fitsType(value: unknown, types: readonly unknown[]): boolean {
  const type = Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
  return types.length === 0 || types.includes(type) || (Number.isInteger(value) && types.includes("integer"));
}

/** YAML makes a number of `12345`, also where a string is meant, and people quote numbers. */
function asDeclared(value: unknown, found: FoundArgument): unknown {
  const types = typesOf(found);
  if (typeof value === "object") return value;
  const readings = [value, typeof value === "string" ? tryParseJson(value) : String(value), [value]];
  return readings.find((one) => one !== undefined && fitsType(one, types)) ?? value;
}

function faultOfDefault(
  name: string,
  value: unknown,
  found: FoundArgument | undefined,
): Pick<Problem, "message" | "fix"> | undefined {
  const message = `the default of "${name}" is ${stringifyJson(value)}`;
  if (typeof value === "string" && /\$\{\w+\}/.test(value)) {
    return { message: `${message}, and is sent as written`, fix: 'Give a variable under the source\'s "parameters".' };
  }
  if (!found || typeof value === "object") return undefined;
  const typed = found.shapes.filter((shape) => shape.type ?? shape.enum);
  const allowed = typed.every((shape) => shape.enum) ? typed.flatMap((shape) => shape.enum) : [];
  const expected = allowed.length > 0 ? allowed : typesOf(found);
  if (allowed.length > 0 ? allowed.includes(value) : fitsType(value, expected)) return undefined;
  return { message: `${message}, which the document does not allow`, fix: `It expects ${expected.join(" or ")}.` };
}
