import type { ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import { withPrompts } from "../credentials/prompt-relay.js";
import { forgetRejected } from "../credentials/resolve.js";
import { withDependencies } from "../dependencies/prepare.js";
import { saveFileParameters } from "../files/parameters.js";
import { variablesOf } from "../process/call-variables.js";
import { toLaunch } from "../process/command-line.js";
import { runProcess } from "../process/run.js";
import { withRelay } from "../relay.js";
import { resultOfBytes } from "../results/bytes.js";
import type { ToolResult } from "../types.js";

export async function runCommand(call: Call, tool: ToolOf<"command">): Promise<ToolResult> {
  await saveFileParameters(call);
  const { services, signal } = call;
  const { variables, scriptDir } = await withDependencies(services, tool, variablesOf(call), signal);
  const stdin = tool.settings.stdin ? variables.GPTSCRIPT_INPUT : undefined;
  const output = await withPrompts(call, (asking) =>
    withRelay(call, (relay) =>
      runProcess(call, { ...toLaunch(tool.command, Object.assign(variables, asking, relay), stdin), scriptDir }),
    ),
  ).catch((error: unknown) => forgetRejected(call, error));
  return resultOfBytes(output);
}
