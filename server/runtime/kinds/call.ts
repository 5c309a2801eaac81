import { stringifyJson } from "../../base/index.js";
import { parseReference } from "../../language/index.js";
import type { ToolOf } from "../../loader/index.js";
import { boundArguments } from "../arguments/bindings.js";
import type { Call } from "../call.js";
import { listedTool } from "../prompt/functions.js";
import { pausedBelow } from "../steps/chat.js";
import type { ToolResult } from "../types.js";

/** `#!sys.call TOOL WORDS…`: another tool is this one's interpreter. */
export async function runCall(call: Call, tool: ToolOf<"call">): Promise<ToolResult> {
  const reference = parseReference(tool.line, tool.at());
  const [name = "", ...words] = reference.subject.split(" ");
  const target = listedTool(tool, name);
  const added = { TOOL_CALL_ARGS: words.join(" "), TOOL_CALL_BODY: tool.text };
  const resumes = call.resumes?.pending?.[0]?.chat;
  const input = resumes
    ? call.input
    : stringifyJson({ ...call.args, ...boundArguments(call, target, reference), ...added });
  const result = await call.subCall({
    tool: target,
    input,
    resumes,
    passes: [...call.accepted(), ...Object.keys(added)],
  });
  return pausedBelow(call, [result]) ?? result;
}
