import { GptserveError } from "../../base/index.js";
import { displayName, linksFor } from "../../loader/index.js";
import { boundInput } from "../arguments/bindings.js";
import type { Call, CallSpec, Middleware } from "../call.js";
import { hasBody } from "../kinds/shape.js";

/** Runs a tool that supports a call, such as a context or a filter. */
export async function support(call: Call, spec: CallSpec): Promise<string> {
  const { text, chat } = await call.subCall(spec);
  if (!chat) return text;
  const reason = `"${displayName(spec.tool)}" starts a chat, which a tool that acts as ${spec.role} cannot do`;
  throw new GptserveError("invalid", reason, { at: spec.tool.at() });
}

/** What the call's context tools print now. */
export async function gatherContext(call: Call): Promise<string[]> {
  const outputs: string[] = [];
  for (const { tool, reference } of linksFor(call.tool, "context")) {
    const input = boundInput(call, tool, reference);
    outputs.push(hasBody(tool) ? await support(call, { tool, input, role: "context", passes: call.accepted() }) : "");
  }
  return outputs;
}

export const withContext: Middleware = async (call, next) => {
  call.context = await gatherContext(call);
  return next(call);
};
