import { stringifyJson, untilAborted } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import { checkArguments } from "../arguments.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";

export async function runHandler(call: Call, tool: ToolOf<"handler">): Promise<ToolResult> {
  const { signal } = call;
  const output = tool.handle(checkArguments(tool, call.args), {
    caller: call.run.caller,
    signal,
    limits: call.services.limits,
    call: (other, args) => call.subCall({ tool: other, input: stringifyJson(args) }),
  });
  // A function cannot be stopped from outside, but nobody need wait for it.
  return output instanceof Promise ? untilAborted(output, signal) : output;
}
