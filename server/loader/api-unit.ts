import { displayPath, type Problem, portableName, toProblem } from "../base/index.js";
import type { Api } from "../openapi/index.js";
import { chooser, isReadOnly } from "./choice.js";
import { plainTool } from "./gpt-unit.js";
import { readOptions, withOverrides } from "./metadata.js";
import type { LoadOptions, SourceOptions } from "./options.js";
import type { Tool, Unit, Unlinked } from "./tool.js";

export function apiUnit(api: Api, source: SourceOptions, load: LoadOptions): Unit {
  const { location } = api;
  const problems: Problem[] = [...api.problems];
  // A document may name a daemon that is its server; a base URL from the owner wins over that.
  const { daemon, ...shared } = api.metadata;
  const at = { file: displayPath(location) };
  const references = daemon && !source.baseUrl ? [{ field: "tools" as const, text: daemon, at }] : [];
  const tools = api.operations.map((operation): Unlinked => {
    // Not spreads, which cost ten times as much once they add a field, and there may be thousands.
    const plain = Object.assign(plainTool(location, operation.id), { at: operation.at });
    try {
      const metadata = withOverrides(operation.id, { ...shared, ...operation.metadata }, load);
      const tool: Tool = Object.assign({}, plain, {
        kind: "operation" as const,
        operation,
        api,
        baseUrl: source.baseUrl,
        description: operation.description,
        metadata,
        options: readOptions(metadata, plain.at, problems),
        inputSchema: operation.inputSchema,
        validationSchema: operation.validationSchema,
      });
      return { tool, references };
    } catch (error) {
      return { tool: plain, references: [], failure: toProblem(error, plain.at()) };
    }
  });
  // What is left out here is in no program, so neither a caller nor another tool can reach it.
  const chooses = chooser(source);
  const mayWrite = !source.readOnly && !load.defaults?.readOnly;
  const kept = tools.filter(
    ({ tool, failure }) => failure || (chooses(tool, portableName(tool.name)) && (mayWrite || isReadOnly(tool))),
  );
  return { location, format: "openapi", tools: kept, problems };
}
