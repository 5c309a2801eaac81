import { type JsonObject, stringifyJson } from "../../base/index.js";
import { displayName, linksFor } from "../../loader/index.js";
import type { Call } from "../call.js";
import { describeTool, toolId } from "./describe.js";

export function context(call: Call): string {
  const entry = call.run.tool;
  const tools = new Set([entry]);
  for (const user of tools) for (const { tool } of Object.values(user.links).flat()) tools.add(tool);
  const program = {
    name: call.services.policy.trusted ? entry.source : displayName(entry),
    entryToolId: toolId(call, entry),
    toolSet: Object.fromEntries([...tools].map((tool) => [toolId(call, tool), describeTool(call, tool)])),
  };
  const described = { id: "", tool: describeTool(call, call.tool), inputContext: null, ...agents(call) };
  return stringifyJson({ program, call: { ...described, toolCategory: call.role === "tool" ? undefined : call.role } });
}

/** The innermost running agent, and the others that its caller lists. */
function agents(call: Call): JsonObject {
  for (const { tool, parent } of call.chain().reverse()) {
    const group = parent ? linksFor(parent.tool, "agent") : [];
    const references = group.map((link) => ({ reference: displayName(link.tool), toolID: toolId(call, link.tool) }));
    const current = references[group.findIndex((link) => link.tool === tool)];
    if (current) return { currentAgent: current, agentGroup: references.filter((other) => other !== current) };
  }
  return { currentAgent: {} };
}
