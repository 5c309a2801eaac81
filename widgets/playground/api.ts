import type { ChatReply, Message } from "../../server/model/types.js";
import type { Fields } from "../kit/host/result.js";
import { messageOf } from "./format.js";
import { settingsStore } from "./settings.js";
import { record } from "./traffic.js";
import type { Call, CallResult, Tool } from "./types.js";

let lastId = 0;

async function post(route: string, label: string, body: Fields, signal?: AbortSignal): Promise<unknown> {
  record("host → server", label, body);
  const response = await fetch(`/playground/${route}`, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json" },
    body: JSON.stringify(body),
    signal,
  });
  const reply = (await response.json().catch(() => undefined)) as Fields | undefined;
  record("server → host", label, reply);
  if (reply && response.ok && !reply.error) return reply;
  throw new Error(messageOf(reply?.error ?? `The server answered with status ${response.status} and no result.`));
}

export async function request<Result>(method: string, params: Fields = {}, signal?: AbortSignal): Promise<Result> {
  const label = typeof params.name === "string" ? `${method} ${params.name}` : method;
  const reply = await post("mcp", label, { jsonrpc: "2.0", id: ++lastId, method, params }, signal);
  return (reply as { result: Result }).result;
}

export async function listTools(): Promise<readonly Tool[]> {
  return (await request<{ tools: Tool[] }>("tools/list")).tools;
}

export function callTool(name: string, input: unknown, trace?: string, signal?: AbortSignal): Promise<CallResult> {
  const _meta = { "openai/locale": settingsStore.get().locale, "gptserve/trace": trace };
  return request("tools/call", { name, arguments: input ?? {}, _meta }, signal);
}

export function newCall(tool: string, input: Fields): Call {
  return { id: crypto.randomUUID(), tool, input };
}

/** Makes the call. Whatever goes wrong becomes its result. */
export async function complete(call: Call, signal: AbortSignal): Promise<Call & { result: CallResult }> {
  const start = performance.now();
  const result = await callTool(call.tool, call.input, call.id, signal).catch((error: unknown) => ({
    isError: true,
    content: [{ type: "text", text: signal.aborted ? "The call was stopped." : messageOf(error) }],
  }));
  return { ...call, result, milliseconds: performance.now() - start };
}

export async function askModel(messages: readonly Message[], signal: AbortSignal): Promise<ChatReply> {
  return (await post("chat", "model turn", { messages }, signal)) as ChatReply;
}
