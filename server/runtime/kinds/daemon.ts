import type { ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";

/** Calling a daemon starts it, and gives its address. */
export async function runDaemon(call: Call, tool: ToolOf<"daemon">): Promise<ToolResult> {
  const { origin } = await call.services.daemons.get(call, tool);
  return { text: origin + tool.readyPath };
}
