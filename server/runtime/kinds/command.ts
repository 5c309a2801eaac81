import type { ToolOf } from "../../loader/index.js";
import { resultOfBytes } from "../bytes.js";
import type { Call } from "../call.js";
import { toLaunch } from "../command-line.js";
import { runProcess } from "../process/run.js";
import type { ToolResult } from "../types.js";

export async function runCommand(call: Call, tool: ToolOf<"command">): Promise<ToolResult> {
  const variables = call.services.environment.forCall(call);
  const launch = toLaunch(tool.command, variables, tool.settings.stdin ? variables.GPTSCRIPT_INPUT : undefined);
  return resultOfBytes(await runProcess(call, launch));
}
