import { type JsonObject, stringifyJson } from "../base/index.js";
import { linksFor } from "../loader/index.js";
import { boundArguments } from "./bindings.js";
import { argumentsIn, type Call } from "./call.js";
import { support } from "./context.js";
import type { ToolResult } from "./types.js";

export function filterInput(call: Call): Promise<string> {
  return applyFilters(call, "input", call.input, (input) => ({ ...argumentsIn(input), input }));
}

export async function filterOutput(call: Call, result: ToolResult): Promise<ToolResult> {
  const about = { chat: call.tool.settings.chat ?? false, continuation: result.chat !== undefined };
  const text = await applyFilters(call, "output", result.text, (output) => ({ output, ...about }));
  return text === result.text ? result : { text, chat: result.chat };
}

async function applyFilters(
  call: Call,
  role: "input" | "output",
  start: string,
  describe: (text: string) => JsonObject,
): Promise<string> {
  let text = start;
  for (const { tool, reference } of linksFor(call.tool, role)) {
    if (tool.kind === "bundle") continue;
    const input = stringifyJson({ ...describe(text), ...boundArguments(call, tool, reference) });
    text = await support(call, { tool, input, role, passes: [...call.accepted(), role, "chat", "continuation"] });
  }
  return text;
}
