import { GptserveError } from "../base/index.js";
import { displayName, isReadOnly, type Tool } from "../loader/index.js";
import { runBuiltin } from "./builtins/index.js";
import type { Call } from "./call.js";
import { ChatFinish } from "./chat-finish.js";
import { paused } from "./chat-state.js";
import { gatherContext } from "./context.js";
import { journalled } from "./journal.js";
import { runCall } from "./kinds/call.js";
import { runCommand } from "./kinds/command.js";
import { runDaemon } from "./kinds/daemon.js";
import { runHandler } from "./kinds/handler.js";
import { runHttp } from "./kinds/http.js";
import { runMcp } from "./kinds/mcp.js";
import { runOperation } from "./kinds/operation.js";
import { runPrompt } from "./kinds/prompt.js";
import { withTimeLimit } from "./time-limit.js";
import type { ToolResult } from "./types.js";

const FINISH_MARK = "CHAT FINISH: ";

/** Built-ins that touch nothing outside the run, and so need no confirmation. */
const HARMLESS = /^sys\.(?:abort|chat\..*|context|prompt|time\.now)$/;

export async function runBody(call: Call): Promise<ToolResult> {
  const { tool } = call;
  if (tool.kind === "bundle" && call.role !== "tool") return { text: "" };
  // Called directly, a tool without a body is a prompt made of its context alone.
  if (tool.kind === "prompt" || tool.kind === "bundle") {
    return tool.options.timeout ? withTimeLimit(call, () => runPrompt(call)) : runPrompt(call);
  }
  call.context = await gatherContext(call);
  await confirm(call);
  const result = await runStep(call);
  if (
    result.text.startsWith(FINISH_MARK) &&
    tool.kind === "command" &&
    call.chain().some((c) => c.tool.settings.chat)
  ) {
    throw new ChatFinish(result.text.slice(FINISH_MARK.length));
  }
  return tool.settings.chat && !result.chat ? paused(call, result) : result;
}

async function confirm({ services: { operator }, tool, input, signal }: Call): Promise<void> {
  if (!operator?.confirm || ["echo", "text", "call", "handler"].includes(tool.kind)) return;
  if (tool.kind === "builtin" && HARMLESS.test(tool.builtin)) return;
  if (await operator.confirm(tool, input, signal)) return;
  throw new GptserveError("refused", `the user did not allow this call of "${displayName(tool)}"`);
}

/** What has an effect or a cost is a step of the run's journal. */
function runStep(call: Call): Promise<ToolResult> | ToolResult {
  const { tool } = call;
  const isInternal = tool.kind === "builtin" && HARMLESS.test(tool.builtin) && tool.builtin !== "sys.time.now";
  if (!call.run.journal || isInternal || ["echo", "text", "call", "daemon"].includes(tool.kind)) return runKind(call);
  const step = { key: call.key, kind: "tool", repeatable: isRepeatable(tool) } as const;
  return journalled(call, step, displayName(tool), async () => {
    const result = await runKind(call);
    return call.providesCredential ? result : call.secrets.hideInResult(result);
  });
}

function isRepeatable(tool: Tool): boolean {
  const byMethod = tool.kind === "operation" && ["PUT", "DELETE"].includes(tool.operation.method);
  return isReadOnly(tool) || (tool.options.idempotent ?? byMethod);
}

function runKind(call: Call): Promise<ToolResult> | ToolResult {
  const { tool } = call;
  switch (tool.kind) {
    case "prompt":
    case "bundle":
      return runPrompt(call);
    case "echo":
    case "text":
      return { text: tool.text };
    case "builtin":
      return runBuiltin(call, tool);
    case "call":
      return runCall(call, tool);
    case "command":
      return runCommand(call, tool);
    case "daemon":
      return withTimeLimit(call, () => runDaemon(call, tool));
    case "handler":
      return withTimeLimit(call, () => runHandler(call, tool));
    case "http":
      return withTimeLimit(call, () => runHttp(call, tool));
    case "mcp":
      return withTimeLimit(call, () => runMcp(call, tool));
    case "operation":
      return withTimeLimit(call, () => runOperation(call, tool));
  }
}
