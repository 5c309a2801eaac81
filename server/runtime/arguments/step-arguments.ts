import {
  isObject,
  type JsonObject,
  type JsonSchema,
  pointerKeys,
  stringifyJson,
  tryParseJson,
} from "../../base/index.js";
import type { Tool } from "../../loader/index.js";
import { checkArguments } from "./check.js";
import { validatorFor } from "./schemas.js";

/** A value may be wrapped in a list, whose item then has to be converted. */
const MAX_ROUNDS = 3;

const relaxed = new WeakMap<JsonSchema, JsonSchema>();

/**
 * The checked arguments of a workflow's step. Headers and templates give text and YAML guesses types, so a value that
 * the schema refuses is first converted to the type that it wants. `absent` is an argument that is sent another way.
 */
export function stepArguments(tool: Tool, given: JsonObject, absent?: string): JsonObject {
  const schema = absent === undefined ? tool.validationSchema() : without(tool.validationSchema(), absent);
  const validate = validatorFor(schema);
  let args = given;
  for (let round = 0; round < MAX_ROUNDS && !validate(args); round++) {
    if (round === 0) args = structuredClone(given);
    const errors = validate.errors ?? [];
    const done = new Set<string>();
    for (const { keyword, instancePath, params } of errors) {
      if (keyword !== "type" || done.has(instancePath)) continue;
      if (convertAt(args, instancePath, String(params.type).split(","))) done.add(instancePath);
    }
    if (done.size === 0) break;
  }
  return checkArguments({ ...tool, validationSchema: () => schema }, args);
}

function without(schema: JsonSchema, key: string): JsonSchema {
  const found = relaxed.get(schema) ?? {
    ...schema,
    required: [schema.required ?? []].flat().filter((one) => one !== key),
  };
  relaxed.set(schema, found);
  return found;
}

function convertAt(args: JsonObject, pointer: string, types: readonly string[]): boolean {
  const path = pointerKeys(pointer);
  const key = path.pop();
  const holder = path.reduce<unknown>(
    (node, step) => (isHolder(node, step) ? Reflect.get(node, step) : undefined),
    args,
  );
  if (key === undefined || !isHolder(holder, key)) return false;
  const converted = convert(Reflect.get(holder, key), types, path.length === 0);
  return converted !== undefined && Reflect.set(holder, key, converted);
}

const isHolder = (node: unknown, key: string): node is object =>
  (isObject(node) || Array.isArray(node)) && Object.hasOwn(node, key);

function convert(value: unknown, types: readonly string[], isArgument: boolean): unknown {
  if (typeof value === "object") return undefined;
  if (typeof value !== "string" && types.includes("string")) return stringifyJson(value);
  const parsed = typeof value === "string" ? tryParseJson(value) : undefined;
  const isNumber = typeof parsed === "number" || typeof parsed === "bigint";
  if (isNumber && (types.includes("number") || types.includes("integer"))) return parsed;
  if (typeof parsed === "boolean" && types.includes("boolean")) return parsed;
  return isArgument && types.includes("array") && !Array.isArray(parsed) ? [value] : undefined;
}
