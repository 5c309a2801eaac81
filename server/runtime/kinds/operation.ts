import { GptserveError, shorten } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import { callOperation } from "../../openapi/index.js";
import { checkArguments } from "../arguments.js";
import { withinBudget } from "../budget.js";
import { resultOfBytes } from "../bytes.js";
import type { Call } from "../call.js";
import { waitAskedBy, withRetries } from "../retries.js";
import type { ToolResult } from "../types.js";
import { withUploads } from "../uploads.js";

export async function runOperation(call: Call, tool: ToolOf<"operation">): Promise<ToolResult> {
  const { operation } = tool;
  const { limits, daemons } = call.services;
  const args = await withUploads(call, tool, checkArguments(tool, call.args));
  const server = tool.links.tools?.[0]?.tool;
  const baseUrl = server?.kind === "daemon" ? (await daemons.get(call, server)).origin : tool.baseUrl;
  const reply = await withRetries(call, operation.method, () =>
    callOperation(operation, args, { secret: call.services.environment.secret, baseUrl, limits, signal: call.signal }),
  );
  const result = await resultOfBytes(reply.body, reply.headers["content-type"]);
  if (reply.status < 400) {
    if (!result.text) return { text: `HTTP ${reply.status}, with no content` };
    const isForOwner = call.services.policy.trusted && !call.parent;
    return result.media || isForOwner
      ? result
      : withinBudget(result.text, operation, limits, String(reply.headers.link ?? ""));
  }
  const wait = waitAskedBy(reply);
  const status = `HTTP ${reply.status}${wait ? ` (try again in ${Math.ceil(wait / 1000)} s)` : ""}`;
  const body = result.text && `:\n${shorten(result.text, 8000)}`;
  const advice = reply.advice ? `\n${reply.advice}` : "";
  throw new GptserveError("failed", `${operation.method} ${operation.path} answered ${status}${body}${advice}`);
}
