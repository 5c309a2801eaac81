import type { JsonObject } from "../base/index.js";
import type { RunRequest } from "../runtime/index.js";
import type { CallParams, RequestContext } from "./request.js";
import type { CallResult } from "./served.js";

/** One call of a served tool, on its way through the pipeline. A step that changes it passes on a copy. */
export interface ToolCall extends Pick<RunRequest, "caller" | "signal" | "onEvent" | "journal" | "peer"> {
  readonly args: JsonObject;
  /** Undefined for a stored run, for which no client waits. */
  readonly request?: { readonly params: CallParams; readonly context: RequestContext };
}

export type CallHandler = (call: ToolCall) => Promise<CallResult>;
export type Middleware = (call: ToolCall, next: CallHandler) => Promise<CallResult>;

/** A step that stored runs skip. */
export function onRequests(step: Middleware): Middleware {
  return (call, next) => (call.request ? step(call, next) : next(call));
}
