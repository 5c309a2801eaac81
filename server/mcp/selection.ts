import { linksFor, type Tool, type ToolKind } from "../loader/index.js";

const NEVER_SERVED: readonly ToolKind[] = ["builtin", "bundle", "daemon", "text"];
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

/** The chat tools, and all from which a call can lead to one. */
export function toolsThatChat(tools: readonly Tool[]): Set<Tool> {
  const found = new Set(tools.filter((tool) => tool.settings.chat));
  if (found.size === 0) return found;
  const callers = new Map<Tool, Tool[]>(tools.map((tool) => [tool, []]));
  for (const caller of tools.filter(({ kind }) => kind === "prompt" || kind === "call")) {
    for (const { tool } of [...linksFor(caller, "tool"), ...linksFor(caller, "agent")]) callers.get(tool)?.push(caller);
  }
  for (const tool of found) for (const caller of callers.get(tool) ?? []) found.add(caller);
  return found;
}
