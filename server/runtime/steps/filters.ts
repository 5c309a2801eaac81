import { type JsonObject, stringifyJson } from "../../base/index.js";
import { linksFor } from "../../loader/index.js";
import { boundArguments } from "../arguments/bindings.js";
import { argumentsIn, type Call, type Middleware } from "../call.js";
import { hasBody } from "../kinds/shape.js";
import { support } from "./context.js";

/** Filters see a tool's own messages, not those that pass through it to and from a nested chat. */
export const applyFilters: Middleware = async (call, next) => {
  if (!call.resumes?.pending) {
    const input = await filter(call, "input", call.input, (input) => ({ ...argumentsIn(input), input }));
    if (input !== call.input) call.input = input;
  }
  const result = await next(call);
  if (result.chat?.pending) return result;
  const about = { chat: call.tool.settings.chat ?? false, continuation: result.chat !== undefined };
  const text = await filter(call, "output", result.text, (output) => ({ output, ...about }));
  if (linksFor(call.tool, "output").length === 0) return result;
  return { ...(text === result.text ? result : { text, chat: result.chat, reply: result.reply }), isFiltered: true };
};

async function filter(
  call: Call,
  role: "input" | "output",
  start: string,
  describe: (text: string) => JsonObject,
): Promise<string> {
  let text = start;
  for (const { tool, reference } of linksFor(call.tool, role)) {
    if (!hasBody(tool)) continue;
    const input = stringifyJson({ ...describe(text), ...boundArguments(call, tool, reference) });
    text = await support(call, { tool, input, role, passes: [...call.accepted(), role, "chat", "continuation"] });
  }
  return text;
}
