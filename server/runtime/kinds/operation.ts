import { GptserveError, shorten } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";
import { callOperation } from "../../openapi/index.js";
import { checkArguments } from "../arguments.js";
import { resultOfBytes } from "../bytes.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";

export async function runOperation(call: Call, tool: ToolOf<"operation">): Promise<ToolResult> {
  const { operation } = tool;
  const { limits, daemons } = call.services;
  const args = checkArguments(tool, call.args);
  const server = tool.links.tools?.[0]?.tool;
  const baseUrl = server?.kind === "daemon" ? (await daemons.get(call, server)).origin : tool.baseUrl;
  const reply = await callOperation(operation, args, { baseUrl, limits, signal: call.signal });
  const result = await resultOfBytes(reply.body, reply.headers["content-type"]);
  if (reply.status < 400) return result.text ? result : { text: `HTTP ${reply.status}, with no content` };
  const body = result.text && `:\n${shorten(result.text, 8000)}`;
  throw new GptserveError("failed", `${operation.method} ${operation.path} answered HTTP ${reply.status}${body}`);
}
