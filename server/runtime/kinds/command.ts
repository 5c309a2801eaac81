import type { ToolOf } from "../../loader/index.js";
import { resultOfBytes } from "../bytes.js";
import type { Call } from "../call.js";
import { toLaunch } from "../command-line.js";
import { withDependencies } from "../dependencies/prepare.js";
import { saveFileParameters } from "../file-parameters.js";
import { runProcess } from "../process/run.js";
import { withPrompts } from "../prompt-relay.js";
import { withRelay } from "../relay.js";
import type { ToolResult } from "../types.js";

export async function runCommand(call: Call, tool: ToolOf<"command">): Promise<ToolResult> {
  await saveFileParameters(call);
  const { services, signal } = call;
  const { variables, scriptDir } = await withDependencies(services, tool, services.environment.forCall(call), signal);
  const stdin = tool.settings.stdin ? variables.GPTSCRIPT_INPUT : undefined;
  const output = await withPrompts(call, (asking) =>
    withRelay(call, (relay) =>
      runProcess(call, { ...toLaunch(tool.command, { ...variables, ...asking, ...relay }, stdin), scriptDir }),
    ),
  );
  return resultOfBytes(output);
}
