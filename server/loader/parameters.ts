import { FILE_SCHEMA, GptserveError, isObject, type JsonSchema, type Location, tryParseJson } from "../base/index.js";
import type { Placed } from "../language/index.js";
import type { Tool } from "./tool.js";

export const NO_PARAMETERS: JsonSchema = { type: "object", properties: {} };

export function parameterNames(tool: Tool): string[] {
  return Object.keys(tool.inputSchema().properties ?? {});
}

function schemaOfType(type: string): JsonSchema | undefined {
  if (type.endsWith("[]")) {
    const items = schemaOfType(type.slice(0, -2));
    return items && { type: "array", items };
  }
  if (type === "file") return FILE_SCHEMA;
  return ["string", "integer", "number", "boolean", "object"].includes(type) ? { type } : undefined;
}

/** A `.gpt` tool's input schema: optional strings, unless `param.NAME` and `required` say otherwise. */
export function parameterSchema(
  parameters: ReadonlyMap<string, Placed>,
  metadata: Readonly<Record<string, string>>,
  required: readonly string[],
  at: (key: string) => Location,
): JsonSchema {
  const properties = new Map<string, JsonSchema>();
  for (const [name, { text }] of parameters) properties.set(name, { type: "string", description: text });
  const declared = (name: string, key: string): string => {
    const match = properties.has(name)
      ? name
      : [...properties.keys()].find((p) => p.toLowerCase() === name.toLowerCase());
    if (match) return match;
    throw new GptserveError("invalid", `the metadata "${key}" names "${name}", which is not a parameter`, {
      at: at(key),
      fix: `Add "Parameter: ${name}: description".`,
    });
  };
  for (const [key, value] of Object.entries(metadata)) {
    if (!/^param\./i.test(key)) continue;
    const name = declared(key.slice("param.".length), key);
    const schema = schemaOfType(value.toLowerCase()) ?? tryParseJson(value, "string");
    if (!isObject(schema)) {
      throw new GptserveError("invalid", `the metadata "${key}" cannot be "${value}"`, {
        at: at(key),
        fix: "Write string, integer, number, boolean, object or file, one of them with [], or a JSON Schema.",
      });
    }
    // Hosts refuse an array without items.
    const items = schema.type === "array" ? { items: {} } : {};
    properties.set(name, { description: parameters.get(name)?.text, ...items, ...schema });
  }
  const names = [...new Set(required.map((name) => declared(name, "required")))];
  return { type: "object", properties: Object.fromEntries(properties), ...(names.length > 0 && { required: names }) };
}
