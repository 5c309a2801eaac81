// What the owner's `hide` and `defaults` do to the arguments of a call.
import { GptserveError, isObject, type JsonObject, pointerKey, tryParseJson } from "../../base/index.js";
import { type ArgumentPath, EACH_ITEM, type ToolOf } from "../../loader/index.js";

type OperationTool = ToolOf<"operation">;

/** Throws if the arguments give a value to a hidden one, in any spelling that an API may read as it. */
export function refuseHidden(tool: OperationTool, args: JsonObject): void {
  for (const path of tool.curation?.hidden ?? []) {
    const [key = "", ...fields] = path;
    const refuse = (reason: string): never => {
      throw new GptserveError("invalid", `invalid arguments for "${tool.name}": ${reason}`);
    };
    const value = Object.hasOwn(args, key) ? (args[key] ?? undefined) : undefined;
    const name = path.filter((step) => step !== EACH_ITEM).join(".");
    if (isExploded(tool, args, path) || (value !== undefined && sets(value, stepsOf(fields.join("."))))) {
      refuse(`"${name}" is not allowed`);
    }
    // Text is sent as it is, and could spell the field.
    if (fields.length > 0 && typeof value === "string") refuse(`"${key}" must not be text`);
  }
}

/** Many servers ignore a key's case, and read `a[b]` and `a.b` as a field of `a`. Lists are passed through. */
function stepsOf(key: string): string[] {
  return key
    .toLowerCase()
    .split(/[.[\]]/)
    .filter((step) => !/^(?:\d*|-)$/.test(step));
}

/** Whether `value` reaches the field that lies `steps` below it. */
function sets(value: unknown, steps: readonly string[]): boolean {
  if (steps.length === 0) return true;
  if (Array.isArray(value)) return value.some((item) => patches(item, steps) || sets(item, steps));
  // A form's field may be JSON text.
  if (typeof value === "string") return /^\s*[[{]/.test(value) && sets(tryParseJson(value), steps);
  return isObject(value) && Object.entries(value).some(([key, child]) => setsThrough(stepsOf(key), child, steps));
}

function setsThrough(way: readonly string[], value: unknown, steps: readonly string[]): boolean {
  return overlaps(way, steps) && sets(value, steps.slice(way.length));
}

function overlaps(way: readonly string[], steps: readonly string[]): boolean {
  return way.every((step, index) => index >= steps.length || step === steps[index]);
}

function isPatchStep(item: unknown): item is JsonObject {
  return isObject(item) && typeof item.op === "string" && typeof item.path === "string";
}

/** A JSON Patch names fields in pointers, and one that replaces a field's parent changes the field too. */
function patches(item: unknown, steps: readonly string[]): boolean {
  if (!isPatchStep(item)) return false;
  return [item.path, item.from].some((pointer) => {
    if (typeof pointer !== "string") return false;
    const way = pointer.split("/").flatMap((key) => stepsOf(pointerKey(key)));
    const addsValue = item.op === "add" && /\/(?:-|\d+)$/.test(pointer);
    return addsValue ? setsThrough(way, item.value, steps) : overlaps(way, steps);
  });
}

/** An object in a query or a cookie may be sent as one pair for each of its keys, under any name. */
function isExploded({ operation: { parameters } }: OperationTool, args: JsonObject, path: ArgumentPath): boolean {
  const hidden = parameters.find(({ key }) => key === path[0]);
  if (hidden?.place !== "query" && hidden?.place !== "cookie") return false;
  const steps = stepsOf([hidden.name, ...path.slice(1)].join("."));
  return parameters.some(({ key, name, place, serialization: { style, explode } }) => {
    const value = args[key];
    if (key === hidden.key || place !== hidden.place || !isObject(value)) return false;
    return style === "deepObject" ? setsThrough(stepsOf(name), value, steps) : explode && sets(value, steps);
  });
}

/** Models often write a body as JSON text. A schema's refusal has that mended, so without validation it is done here. */
export function withBodyParsed({ curation, operation: { body } }: OperationTool, args: JsonObject): JsonObject {
  if (curation?.validates !== false || !body || body.kind === "text" || body.kind === "bytes") return args;
  const given = args[body.key];
  const parsed = typeof given === "string" ? tryParseJson(given) : undefined;
  return isObject(parsed) || Array.isArray(parsed) ? { ...args, [body.key]: parsed } : args;
}

/** The arguments with a default wherever they give nothing. They are not changed. */
export function withDefaults({ curation }: OperationTool, args: JsonObject): JsonObject {
  let result: unknown = args;
  for (const { path, value } of curation?.defaults.toReversed() ?? []) {
    const isFixed = curation?.hidden.some((hidden) => hidden.every((step, index) => step === path[index]));
    result = filled(result, path, value, Boolean(isFixed), true);
  }
  return isObject(result) ? result : args;
}

function filled(
  given: unknown,
  [step, ...below]: ArgumentPath,
  value: unknown,
  isFixed: boolean,
  isTop = false,
): unknown {
  if (step === undefined) return given === undefined ? value : given;
  if (step === EACH_ITEM)
    return Array.isArray(given) ? given.map((item) => filled(item, below, value, isFixed)) : given;
  if (given !== undefined && !isObject(given)) return given;
  const old = given && Object.hasOwn(given, step) ? given[step] : undefined;
  // Null is an argument that is not given. Within a body it is a value, but not one that may displace a fixed field.
  const field = filled(old === null && (isTop || isFixed) ? undefined : old, below, value, isFixed);
  return field === undefined ? given : { ...given, [step]: field };
}
