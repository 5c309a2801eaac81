import type { ErrorObject } from "ajv";
import { GptserveError, isObject, type JsonObject, pointerKeys, shorten, tryParseJson } from "../../base/index.js";
import { displayName, type Tool } from "../../loader/index.js";
import { relevantErrors } from "./choices.js";
import { refuseHidden, withBodyParsed } from "./curated.js";
import { withoutEchoes } from "./echoes.js";
import { errorsBesidesNulls, valueAt } from "./nulls.js";
import { validatorFor } from "./schemas.js";
import { describeErrors } from "./wording.js";

/** JSON text may hold more JSON text, but not without end. */
const MAX_REPAIRS = 4;

/** The arguments, checked against the tool's schema, after mending the slips that models commonly make. */
export function checkArguments(tool: Tool, given: JsonObject): JsonObject {
  if (tool.kind !== "operation") return fittingArguments(tool, given);
  const args = fittingArguments(tool, withoutEchoes(tool, withBodyParsed(tool, given)));
  refuseHidden(tool, args);
  return args;
}

function fittingArguments(tool: Tool, given: JsonObject): JsonObject {
  const schema = tool.validationSchema();
  const validate = validatorFor(schema);
  const errorsOf = (args: JsonObject): ErrorObject[] =>
    validate(holdsBigint(args) ? withoutBigints(args) : args) ? [] : (validate.errors ?? []);
  let args = given;
  for (let attempt = 0; ; attempt++) {
    const errors = errorsOf(args);
    if (errors.length === 0) return args;
    if (attempt === 0) args = structuredClone(given);
    if (attempt === MAX_REPAIRS || errors.filter((error) => repair(args, error)).length === 0) break;
  }
  const body = tool.kind === "operation" ? tool.operation.body : undefined;
  const relevant = (some: JsonObject): ErrorObject[] => relevantErrors(errorsOf(some), schema);
  const errors = body ? errorsBesidesNulls(args, body.key, relevant) : relevant(args);
  if (errors.length === 0) return args;
  throw new GptserveError(
    "invalid",
    `invalid arguments for "${displayName(tool)}": ${shorten(describeErrors(errors), 5000)}`,
  );
}

function holdsBigint(value: unknown): boolean {
  return typeof value === "object" && value !== null
    ? Object.values(value).some(holdsBigint)
    : typeof value === "bigint";
}

/** Ajv knows no bigint, and the nearest double passes the same checks. */
function withoutBigints(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(withoutBigints);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, withoutBigints(child)]));
}

/** Acts only where the schema refused a value's type, so a string that is wanted as a string is never touched. */
function repair(args: JsonObject, { keyword, instancePath, params }: ErrorObject): boolean {
  const path = pointerKeys(instancePath);
  const key = path.pop();
  const holder = valueAt(args, path) as JsonObject | undefined;
  if (key === undefined || !holder || !Object.hasOwn(holder, key)) return false;
  const value = holder[key];
  // Null for an argument that cannot be null means that it is not given.
  if (value === null && holder === args) return delete args[key];
  if (keyword !== "type" || typeof value !== "string") return false;
  const parsed = tryParseJson(value);
  const found = Array.isArray(parsed) ? "array" : isObject(parsed) ? "object" : typeof parsed === "bigint" && "integer";
  const expected = String(params.type).replace("number", "integer").split(",");
  if (!found || !expected.includes(found)) return false;
  holder[key] = parsed;
  return true;
}
