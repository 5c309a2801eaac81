import type { ServerResponse } from "node:http";
import { mockApi } from "./mock-api.js";

export interface ModelRequest {
  model: string;
  messages: { role: string; content: string; tool_call_id?: string; tool_calls?: unknown[] }[];
  tools?: { function: { name: string; description: string; parameters: { properties: object } } }[];
  [setting: string]: unknown;
}

/** Words, or the calls that the model wants. Arguments that are not a string are sent as JSON. */
export type Turn = string | { name: string; arguments?: unknown; id?: string }[];

export function streamTurn(response: ServerResponse, turn: Turn) {
  const send = (chunk: object) =>
    response.write(`data: ${JSON.stringify({ object: "chat.completion.chunk", ...chunk })}\n\n`);
  const delta = (value: object, finish_reason: string | null = null) =>
    send({ choices: [{ index: 0, delta: value, finish_reason }] });
  response.writeHead(200, { "content-type": "text/event-stream" });
  delta({ role: "assistant" });
  if (typeof turn === "string") for (const content of turn.match(/.{1,5}/gsu) ?? []) delta({ content });
  else {
    for (const [index, { name, arguments: args = {}, id = `call_${index}` }] of turn.entries()) {
      const text = typeof args === "string" ? args : JSON.stringify(args);
      delta({ tool_calls: [{ index, id, type: "function", function: { name, arguments: text.slice(0, 3) } }] });
      delta({ tool_calls: [{ index, function: { arguments: text.slice(3) } }] });
    }
  }
  delta({}, typeof turn === "string" ? "stop" : "tool_calls");
  send({ choices: [], usage: { prompt_tokens: 11, completion_tokens: 7, total_tokens: 18 } });
  response.end("data: [DONE]\n\n");
}

/** A loopback server that speaks OpenAI's streaming chat protocol, with replies from a list or a function. */
export async function fakeModel(script: Turn[] | ((request: ModelRequest, index: number) => Turn | Promise<Turn>)) {
  const requests: ModelRequest[] = [];
  const api = await mockApi(async ({ text }, response) => {
    const index = requests.push(JSON.parse(text)) - 1;
    streamTurn(response, Array.isArray(script) ? (script[index] ?? "") : await script(requests[index], index));
  });
  return { api, requests, close: api.close, env: { OPENAI_API_KEY: "sk-test-key", OPENAI_BASE_URL: `${api.url}/v1` } };
}
