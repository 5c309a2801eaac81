import { linksFor, type Tool, type ToolKind } from "../loader/index.js";

const NEVER_SERVED: readonly ToolKind[] = ["bundle", "daemon", "text"];
const SUPPORTING_ROLES = ["context", "credential", "input", "output"] as const;
const SUPPORTING_FIELDS = ["exportContext", "exportCredentials", "exportInputFilters", "exportOutputFilters"] as const;

/** The tools that callers may call. Those that only support others stay private, as their output may be. */
export function servableTools(tools: readonly Tool[]): Tool[] {
  const supporting = new Set<Tool>();
  for (const tool of tools) {
    if (Object.keys(tool.links).length === 0) continue;
    for (const role of SUPPORTING_ROLES) for (const link of linksFor(tool, role)) supporting.add(link.tool);
    for (const field of SUPPORTING_FIELDS) for (const link of tool.links[field] ?? []) supporting.add(link.tool);
  }
  return tools.filter(
    (tool) =>
      !NEVER_SERVED.includes(tool.kind) &&
      !supporting.has(tool) &&
      !SUPPORTING_ROLES.some((role) => role === tool.settings.type) &&
      !tool.settings.modelProvider &&
      tool.options.expose !== "false",
  );
}
