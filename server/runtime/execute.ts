import { GptserveError, messageOf, overLimit } from "../base/index.js";
import { displayName } from "../loader/index.js";
import type { Call } from "./call.js";
import { runCommand } from "./kinds/command.js";
import { runDaemon } from "./kinds/daemon.js";
import { runOperation } from "./kinds/operation.js";
import { runPrompt } from "./kinds/prompt.js";
import { withTimeLimit } from "./time-limit.js";
import type { ToolResult } from "./types.js";

/** Runs one call from its first event to its last. */
export async function execute(call: Call): Promise<ToolResult> {
  call.signal.throwIfAborted();
  checkDepth(call);
  call.emit({ type: "callStart", tool: displayName(call.tool), role: call.role, input: call.input });
  try {
    const result = await runBody(call);
    call.emit({ type: "callFinish", output: result.text });
    return result;
  } catch (error) {
    call.emit({ type: "callFail", error: messageOf(error) });
    throw error;
  }
}

function checkDepth(call: Call): void {
  const { limits } = call.services;
  if (call.depth <= limits.maxCallDepth) return;
  const chain = call.chain().map(({ tool }) => displayName(tool));
  const { reason, fix } = overLimit(`the call chain ${chain.join(" → ")}`, "maxCallDepth", limits);
  // Given back to the model as a result, run-away recursion would only branch and go on.
  throw new GptserveError("aborted", reason, { fix });
}

function runBody(call: Call): Promise<ToolResult> | ToolResult {
  const { tool } = call;
  switch (tool.kind) {
    case "echo":
    case "text":
      return { text: tool.text };
    case "bundle":
      return { text: "" };
    case "prompt":
      return tool.options.timeout ? withTimeLimit(call, () => runPrompt(call, tool)) : runPrompt(call, tool);
    case "command":
      return runCommand(call, tool);
    case "daemon":
      return withTimeLimit(call, () => runDaemon(call, tool));
    case "operation":
      return withTimeLimit(call, () => runOperation(call, tool));
  }
}
