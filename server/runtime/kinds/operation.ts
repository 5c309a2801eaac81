import { shorten } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import { type CallOptions, callOperation } from "../../openapi/index.js";
import { withDefaults } from "../arguments/curated.js";
import type { Call } from "../call.js";
import { askForSchemes, storedFor } from "../credentials/api.js";
import { withUploads } from "../files/uploads.js";
import { withinBudget } from "../results/budget.js";
import { resultOfBytes } from "../results/bytes.js";
import { withKeptFields } from "../results/kept-fields.js";
import { ApiRefusal, headOf } from "../results/reply.js";
import { withUsefulHeaders } from "../results/useful-headers.js";
import type { ToolResult } from "../types.js";
import { daemonFor } from "./daemon.js";
import { waitAskedBy, withRetries } from "./retries.js";

type Reply = Awaited<ReturnType<typeof callOperation>>;

export async function runOperation(call: Call, tool: ToolOf<"operation">): Promise<ToolResult> {
  const { operation } = tool;
  const { limits } = call.services;
  const args = withDefaults(tool, await withUploads(call, tool, call.checkedArgs()));
  const server = tool.links.tools?.[0]?.tool;
  const baseUrl = server?.kind === "daemon" ? (await daemonFor(call, server)).origin : tool.baseUrl;
  const options: CallOptions = {
    secret: call.services.environment.secret,
    // A daemon's port changes, and the next program on it must not get its credentials.
    stored: server?.kind === "daemon" ? undefined : (scheme, rejected) => storedFor(call, scheme, rejected),
    onSecret: (value) => call.secrets.add(value),
    baseUrl,
    contentType: tool.curation?.contentType ?? call.step?.contentType,
    additions: call.step?.additions,
    keepsRedirect: call.step?.keepsRedirect,
    limits,
    signal: call.signal,
  };
  const send = async (): Promise<Reply> =>
    withKeptFields(
      await withRetries(call, operation.method, () => callOperation(operation, args, options)),
      tool.curation?.fields,
    );
  let reply = await send();
  const wanted = call.step?.isSigned ? undefined : reply.wanted;
  if (wanted && (await askForSchemes(call, wanted, await refusalOf(tool, reply)))) reply = await send();
  const body = await resultOfBytes(reply.body, reply.headers["content-type"]);
  const head = call.step
    ? { ...headOf(reply), url: reply.url }
    : withUsefulHeaders(headOf(reply), body.text, { tool, args: call.args, url: reply.url });
  const result = { ...body, reply: head };
  if (reply.status >= 400) throw new ApiRefusal(await refusalOf(tool, reply), result);
  if (!result.text) return { ...result, text: `HTTP ${reply.status}, with no content` };
  const isForOwner = call.services.policy.trusted && !call.parent;
  return result.media || isForOwner || call.step
    ? result
    : { ...result, ...withinBudget(result.text, operation, limits, String(reply.headers.link ?? "")) };
}

async function refusalOf({ operation }: ToolOf<"operation">, reply: Reply): Promise<string> {
  const result = await resultOfBytes(reply.body, reply.headers["content-type"]);
  const wait = waitAskedBy(reply);
  const status = `HTTP ${reply.status}${wait ? ` (try again in ${Math.ceil(wait / 1000)} s)` : ""}`;
  const body = result.text && `:\n${shorten(result.text, 8000)}`;
  const advice = reply.advice ? `\n${reply.advice}` : "";
  return `${operation.method} ${operation.path} answered ${status}${body}${advice}`;
}
