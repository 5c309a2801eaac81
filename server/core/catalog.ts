import { isAbsolute } from "node:path";
import { GptserveError, toProblem } from "../base/index.js";
import {
  type Choice,
  chooser,
  curationWarnings,
  displayName,
  entriesOf,
  type Labels,
  labelsOf,
  type Program,
  type Tool,
} from "../loader/index.js";
import { checkSchema, shadowedParameters } from "../runtime/index.js";
import { accessTo } from "./access.js";
import { defineTool } from "./definition.js";
import type { App } from "./feature.js";
import { appIdentity } from "./identity/resolve.js";
import { servedNames } from "./names.js";
import { servableTools } from "./selection.js";
import type { Catalog, ServedTool, ToolDefinition } from "./served.js";
import { sourceWarnings } from "./settings/source-warnings.js";

/** Program → catalog. */
export async function buildCatalog(app: App, program: Program): Promise<Catalog> {
  const { settings, parts } = app;
  const toolSettings = entriesOf(settings);
  const labels = new Map(program.tools.map((tool) => [tool, labelsOf(tool, toolSettings)]));
  const problems = [
    ...settings.identity.problems,
    ...program.problems,
    ...curationWarnings(program, toolSettings),
    ...sourceWarnings(settings, program),
  ];
  const added: Tool[] = [];
  for (const part of parts) added.push(...((await part.tools?.(program, problems)) ?? []));
  const entries = new Map<string, ServedTool>();
  const add = (tool: Tool, name = tool.name): ServedTool => {
    const access = accessTo(tool, settings);
    const description = labels.get(tool)?.description;
    const definition = Object.assign(defineTool(tool, name, access), description && { description });
    checkHandWrittenSchemas(tool, definition, settings.cacheDir);
    const entry: ServedTool = { tool, access, definition, outputSchema: definition.outputSchema, yields: "output" };
    entries.set(name, entry);
    return entry;
  };
  const chosen = parts.reduce(
    (tools, part) => part.choose?.(tools) ?? tools,
    chooseTools(program, added, settings, labels),
  );
  for (const [name, tool] of chosen) {
    try {
      add(tool, name);
      problems.push(...shadowedParameters(tool));
    } catch (error) {
      const problem = toProblem(error, tool.at());
      problems.push({ ...problem, message: `the tool "${displayName(tool)}" cannot be served: ${problem.message}` });
    }
  }
  const identity = appIdentity(settings.identity, program);
  for (const part of parts) part.catalog?.({ identity, program, entries, problems, add });
  const definitions = [...entries.values()].map(({ definition }) => definition);
  return { identity, program, entries, definitions, problems };
}

/** Names are given before `--only` and `--except` choose, so that a filter never renames a tool. */
function chooseTools(
  program: Program,
  added: readonly Tool[],
  choice: Choice,
  labels: ReadonlyMap<Tool, Labels>,
): ReadonlyMap<string, Tool> {
  const fixed = added.filter(({ source }) => !isAbsolute(source));
  const ofFiles = [...servableTools(program), ...added.filter((tool) => !fixed.includes(tool))];
  const reserved = fixed.map(({ name }) => name);
  const names = servedNames(ofFiles, reserved, (tool) => labels.get(tool)?.name ?? displayName(tool));
  const isChosen = chooser(choice);
  const named = [
    ...ofFiles.map((tool) => [names.get(tool) ?? tool.id, tool] as const),
    ...fixed.map((tool) => [tool.name, tool] as const),
  ];
  return new Map(named.filter(([name, tool]) => isChosen(tool, name)));
}

function checkHandWrittenSchemas(
  { metadata }: Tool,
  { inputSchema, outputSchema }: ToolDefinition,
  cacheDir?: string,
): void {
  if (Object.entries(metadata).some(([key, value]) => /^param\./i.test(key) && value.startsWith("{"))) {
    checkSchema(inputSchema, cacheDir);
  }
  if (!outputSchema) return;
  if (outputSchema.type !== "object")
    throw new GptserveError("invalid", "its outputSchema must be of an object or an array");
  checkSchema(outputSchema, cacheDir);
}
