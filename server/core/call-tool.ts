import { type JsonObject, nearest, shorten } from "../base/index.js";
import { type Caller, kindOf } from "../runtime/index.js";
import type { App } from "./feature.js";
import { CallPeer } from "./peer.js";
import { pipelineOf } from "./pipeline.js";
import { reportProgress } from "./progress.js";
import type { CallParams, RequestContext } from "./request.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import type { CallResult } from "./served.js";

/** `tools/call`: finds the tool, connects the call to its client, and sends it down the tool's pipeline. */
export async function callTool(app: App, params: CallParams, context: RequestContext): Promise<CallResult> {
  const { entries } = app.catalog;
  const entry = entries.get(params.name);
  if (!entry) {
    const meant = nearest(params.name, entries.keys(), 3);
    const hint = meant ? `. Did you mean "${meant}"?` : "";
    throw new RpcError(INVALID_PARAMS, `Unknown tool "${shorten(params.name, 128)}"${hint}`);
  }
  const progressToken = params._meta?.progressToken;
  const notify = (update: JsonObject): void => context.notify("notifications/progress", { progressToken, ...update });
  const progress = progressToken === undefined ? undefined : reportProgress(notify, kindOf(entry.tool).reportsProgress);
  const peer = new CallPeer(context, progress);
  const call = {
    args: params.arguments ?? {},
    caller: withLocale(context.caller, params),
    signal: context.signal,
    onEvent: progress?.onEvent,
    peer,
    request: { params, context },
  };
  const pipeline = pipelineOf(app, entry);
  try {
    return await (app.log.within?.({ userId: call.caller.id, tool: params.name }, () => pipeline(call)) ??
      pipeline(call));
  } finally {
    progress?.stop();
    peer.end();
  }
}

function withLocale(caller: Caller, { _meta }: CallParams): Caller {
  const locale = _meta?.["openai/locale"];
  return typeof locale === "string" && /^[A-Za-z]{2,8}(?:[-_]\w{1,8}){0,4}$/.test(locale)
    ? { ...caller, locale }
    : caller;
}
