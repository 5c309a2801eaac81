import {
  formatBytes,
  isObject,
  type JsonObject,
  type Limits,
  messageOf,
  objectOf,
  portableName,
} from "../../base/index.js";
import { checkSchema } from "../../runtime/index.js";
import { error, type Finding, warning } from "./finding.js";

/** What hosts ask of an entry of `tools/list`. Compiling schemas is slow, so `compile` is for those of strangers. */
export function* checkDefinition(tool: JsonObject, limits: Limits, compile = false): Generator<Finding> {
  const { name, description, inputSchema } = tool;
  if (typeof name !== "string" || portableName(name) !== name) {
    yield error("name-invalid", `hosts refuse the name "${name}"`, "Use 1 to 64 letters, digits, _ and -.");
  }
  if (!description) yield noDescription(String(name));
  const hints = ["readOnlyHint", "destructiveHint", "openWorldHint"];
  const missing = hints.filter((hint) => typeof objectOf(tool.annotations)[hint] !== "boolean");
  if (missing.length > 0) {
    yield warning("annotations-missing", `"${name}" lacks ${missing.join(", ")}`, "Set each to true or false.");
  }
  for (const key of ["invoking", "invoked"]) {
    yield* checkStatus(String(name), key, objectOf(tool._meta)[`openai/toolInvocation/${key}`]);
  }
  const bytes = Buffer.byteLength(JSON.stringify({ name, description, inputSchema }));
  if (bytes > limits.maxDefinitionBytes) {
    const message = `the definition of "${name}" is ${formatBytes(bytes)}, which ChatGPT may refuse`;
    yield warning("definition-size", message, "Shorten its descriptions, or split the tool.");
  }
  for (const key of tool.outputSchema === undefined ? ["inputSchema"] : ["inputSchema", "outputSchema"]) {
    const schema = objectOf(tool[key]);
    const subject = `the ${key} of "${name}"`;
    try {
      if (schema.type !== "object") throw new Error('its type is not "object"');
      if (compile) checkSchema(schema);
    } catch (cause) {
      yield error("schema-invalid", `${subject}: ${messageOf(cause)}`, "Write JSON Schema 2020-12 for an object.");
    }
    if (key !== "inputSchema") continue;
    if (schema.anyOf || schema.oneOf || schema.allOf) {
      yield warning("schema-root-union", `${subject} is a union at its root`, "Move the union into a property.");
    }
    for (const path of refusedArrays(schema, "")) {
      const message = `${subject} has an array without one schema for its items, at ${path}`;
      yield error("schema-refused", message, 'Give it "items", such as {"type": "string"}.');
    }
  }
}

export function noDescription(name: string): Finding {
  const fix = "Describe it: a model chooses tools by their descriptions.";
  return warning("description-missing", `"${name}" has no description`, fix);
}

export function checkStatus(name: string, key: string, text: unknown): Finding[] {
  if (typeof text !== "string" || text.length <= 64) return [];
  return [
    warning("status-too-long", `the ${key} text of "${name}" has ${text.length} characters`, "Shorten it to 64."),
  ];
}

function refusedArrays(schema: unknown, path: string): string[] {
  if (!isObject(schema)) return [];
  const isRefused = Array.isArray(schema.items) || ([schema.type].flat().includes("array") && !("items" in schema));
  const named = ["properties", "$defs", "definitions", "anyOf", "oneOf", "allOf", "prefixItems"].flatMap((key) =>
    Object.entries(schema[key] ?? {}).flatMap(([name, child]) => refusedArrays(child, `${path}/${key}/${name}`)),
  );
  const single = ["items", "additionalProperties"].flatMap((key) => refusedArrays(schema[key], `${path}/${key}`));
  return [...(isRefused ? [path] : []), ...named, ...single];
}
