import { isObject, type JsonObject, oneLine } from "../../base/index.js";
import { displayName, type Tool } from "../../loader/index.js";

/** The tools' headers in the language's own form, by name. */
export function listTools(tools: readonly Tool[]): string {
  return tools
    .toSorted((a, b) => displayName(a).localeCompare(displayName(b), "en"))
    .map(header)
    .join("\n\n---\n");
}

function header(tool: Tool): string {
  const parameters = Object.entries((tool.inputSchema().properties ?? {}) as JsonObject).map(
    ([name, schema]) => `Parameter: ${name}: ${(isObject(schema) && schema.description) || ""}`,
  );
  return [
    `Name: ${displayName(tool)}`,
    ...(tool.description ? [`Description: ${tool.description}`] : []),
    ...parameters,
  ]
    .map((line) => oneLine(line.replace(/\s+/g, " ").trim()))
    .join("\n");
}
