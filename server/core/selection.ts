import { linksFor, type Program, type Tool } from "../loader/index.js";
import { kindOf } from "../runtime/index.js";
import type { App } from "./feature.js";

/** Each role in which a tool only supports another, and the directive that shares such tools. */
const SHARED_BY = {
  context: "exportContext",
  credential: "exportCredentials",
  input: "exportInputFilters",
  output: "exportOutputFilters",
} as const;
type SupportingRole = keyof typeof SHARED_BY;

/** The tools that callers may call. Those that only support others stay private, as their output may be. */
export function servableTools({ tools, broken = [] }: Program): Tool[] {
  const all = [...tools, ...broken];
  const linked = all.filter((tool) => Object.keys(tool.links).length > 0);
  const actingAs = (role: SupportingRole): Tool[] => [
    ...all.filter((tool) => tool.settings.type === role),
    ...linked.flatMap((tool) =>
      [...linksFor(tool, role), ...(tool.links[SHARED_BY[role]] ?? [])].map((link) => link.tool),
    ),
  ];
  const credentials = new Set(actingAs("credential"));
  const supporting = new Set([...credentials, ...actingAs("context"), ...actingAs("input"), ...actingAs("output")]);
  const helpers = credentialHelpers(all, credentials);
  return tools.filter(
    (tool) =>
      kindOf(tool).isServed &&
      !supporting.has(tool) &&
      !tool.settings.modelProvider &&
      (tool.options.expose ?? (helpers.has(tool) ? "false" : "true")) !== "false",
  );
}

/** The tools that are reached only through a credential, at any depth. What they print is the secret. */
function credentialHelpers(tools: readonly Tool[], credentials: ReadonlySet<Tool>): Set<Tool> {
  const reachedFrom = (starts: Iterable<Tool>): Set<Tool> => {
    const found = new Set(starts);
    for (const { links } of found) {
      for (const { tool } of Object.values(links).flat()) if (!credentials.has(tool)) found.add(tool);
    }
    return found;
  };
  const behind = reachedFrom(credentials);
  if (behind.size > 0) for (const tool of reachedFrom(tools.filter((tool) => !behind.has(tool)))) behind.delete(tool);
  return behind;
}

/** Whether it is a prompt tool whose model is not configured. */
export function lacksModel({ models }: App, tool: Tool): boolean {
  return kindOf(tool).usesModel && !models.canServe(tool.settings.modelName || models.defaultModel);
}
