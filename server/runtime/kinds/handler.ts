import { GptserveError, stringifyJson, untilAborted } from "../../base/index.js";
import type { Peer, ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";

const nobodyToAsk = (): Promise<never> =>
  Promise.reject(new GptserveError("unavailable", "no MCP client waits for this call, so there is nobody to ask"));

const NO_PEER: Peer = { progress() {}, log() {}, elicit: nobodyToAsk, sample: nobodyToAsk };

export async function runHandler(call: Call, tool: ToolOf<"handler">): Promise<ToolResult> {
  const { signal, secrets } = call;
  const { peer = NO_PEER } = call.run;
  // A run stores its arguments only later, by when the handler may have changed them.
  const args = call.run.journal ? structuredClone(call.checkedArgs()) : call.checkedArgs();
  const output = tool.handle(args, {
    caller: call.run.caller,
    signal,
    limits: call.services.limits,
    call: (other, args) => call.subCall({ tool: other, input: stringifyJson(args) }),
    progress: (progress, total, message) => peer.progress(progress, total, message && secrets.hide(message)),
    log: (level, data) => peer.log(level, secrets.hideInJson(data)),
    elicit: (params) => peer.elicit(secrets.hideInJson(params)),
    sample: (params) => peer.sample(secrets.hideInJson(params)),
  });
  // A function cannot be stopped from outside, but nobody need wait for it.
  return output instanceof Promise ? untilAborted(output, signal) : output;
}
