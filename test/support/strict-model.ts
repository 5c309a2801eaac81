// A loopback model that refuses what real ones refuse. The rules are from the typings of `openai` and providers' docs.
import type { ServerResponse } from "node:http";
import type { ModelRequest, Turn } from "./fake-model.js";
import { mockApi, sendJson } from "./mock-api.js";

/** "reasoning" and "plain" are OpenAI's models with and without it. "gateway" has the first, but only through chat. */
export type Kind = "reasoning" | "plain" | "gateway" | "gemini" | "deepseek";
export type Answer = Turn | { cut: Turn } | { refusal: string };
type Script = (request: ModelRequest) => Answer | Promise<Answer>;

const SHARED = "model tools temperature stream";
const FIELDS = {
  chat: `${SHARED} messages max_tokens max_completion_tokens response_format reasoning_effort stream_options`,
  responses: `${SHARED} input instructions max_output_tokens text reasoning store include`,
};
const SIGNATURE = { google: { thought_signature: "signed" } };

function need(holds: unknown, message: string, param?: string, code?: string, status = 400) {
  if (!holds) throw { status, error: { message, type: "invalid_request_error", param, code } };
}

function only(value: object, names: string) {
  for (const name of Object.keys(value)) need(names.split(" ").includes(name), `Unknown parameter: '${name}'.`, name);
}

function checkChat(kind: Kind, body) {
  const reasons = kind === "reasoning" || kind === "gateway";
  need(
    !reasons || !body.tools || body.reasoning_effort === "none",
    "Function tools with reasoning_effort are not supported for this model in /v1/chat/completions. " +
      "To use function tools, use /v1/responses or set reasoning_effort to 'none'.",
    "reasoning_effort",
  );
  need(!reasons || !body.max_tokens, "Unsupported parameter: 'max_tokens'.", "max_tokens");
  need(kind !== "plain" || !body.reasoning_effort, "Unrecognized request argument supplied: reasoning_effort");
  for (const message of body.messages) {
    only(message, `role content tool_calls tool_call_id ${kind === "deepseek" ? "reasoning_content" : ""}`);
    for (const call of message.tool_calls ?? [])
      only(call, `id type function ${kind === "gemini" ? "extra_content" : ""}`);
    if (!message.tool_calls) continue;
    const signature = message.tool_calls[0].extra_content?.google.thought_signature;
    const signed = ["signed", "skip_thought_signature_validator"].includes(signature);
    need(kind !== "gemini" || signed, "Function call is missing a thought_signature in functionCall parts.");
    need(kind !== "deepseek" || message.reasoning_content, "The reasoning_content must be passed back to the API.");
  }
}

/** Checks a request to the Responses API, and gives it in the shape of chat completions. */
function checkResponses(kind: Kind, body, key?: string): ModelRequest {
  need(body.store === false, "This organization has zero data retention.", "store");
  need(
    !(body.max_output_tokens < 16),
    "Invalid 'max_output_tokens': integer below minimum value.",
    "max_output_tokens",
  );
  need(kind !== "plain" || !body.include, "Encrypted content is not supported with this model.", "include");
  need(kind !== "plain" || !body.reasoning, "Unsupported parameter: 'reasoning.effort'.", "reasoning.effort");
  for (const tool of body.tools ?? []) {
    only(tool, "type name description parameters strict");
    need(tool.strict === false || tool.parameters.additionalProperties === false, "Invalid schema for function.");
  }
  const messages = body.input.flatMap((item, at: number) => {
    const before = body.input.slice(0, at).map(({ id }) => id);
    const paired = /^(?:fc|msg)_(r\d+)/.exec(item.id ?? "");
    need(!paired || before.includes(`rs_${paired[1]}`), "Item was provided without its required 'reasoning' item.");
    if (item.type === "reasoning") {
      need(item.encrypted_content, `Item with id '${item.id}' not found.`, "input", undefined, 404);
      need(
        item.encrypted_content === `for ${key}`,
        "It could not be verified.",
        undefined,
        "invalid_encrypted_content",
      );
      need(body.input[at + 1]?.id, "Item was provided without its required following item.");
      return [];
    }
    if (item.type === "function_call") return { role: "assistant", tool_calls: [{ id: item.call_id }] };
    const content = item.content ?? item.output;
    for (const part of Array.isArray(content) ? content : []) {
      const types = item.role === "assistant" ? ["output_text"] : ["input_text", "input_image"];
      need(types.includes(part.type), `Invalid value: '${part.type}'.`);
      need(part.type !== "input_image" || (typeof part.image_url === "string" && part.detail), "Invalid image.");
    }
    return { role: item.role ?? "tool", tool_call_id: item.call_id, content };
  });
  return { model: body.model, messages, tools: body.tools?.map((tool) => ({ function: tool })) };
}

function checkBoth(kind: Kind, body, { messages, tools = [] }: ModelRequest) {
  need(body.model !== "retired", "The model `retired` has been deprecated.", undefined, "model_not_found", 404);
  need(tools.length <= 128, "Invalid 'tools': array too long. Expected an array with maximum length 128.", "tools");
  const effort = body.reasoning_effort ?? body.reasoning?.effort;
  need(effort !== "minimal", "Unsupported value: 'minimal' is not supported with this model.", "reasoning.effort");
  const reasons = (kind === "reasoning" || kind === "gateway") && effort !== "none";
  need(!reasons || body.temperature === undefined, "Unsupported parameter: 'temperature'.", "temperature");
  const first = messages.find(({ role }) => role !== "system");
  need(first?.role === "user" && first.content, "No user query found in messages.");
  const wantsJson = body.response_format ?? body.text?.format;
  need(!wantsJson || /json/i.test(JSON.stringify(messages)), "Messages must contain the word 'json' in some form.");
  const asked = messages.flatMap(({ tool_calls = [] }) => tool_calls.map((call) => (call as { id: string }).id));
  const answered = messages.flatMap(({ tool_call_id }) => tool_call_id ?? []);
  need(String(asked) === String(answered), "No tool output found for a function call.");
}

function partsOf(answer: Answer, serial: number) {
  const cut = typeof answer === "object" && "cut" in answer;
  const turn = cut ? answer.cut : answer;
  const calls = (Array.isArray(turn) ? turn : []).map(({ name, arguments: args = {} }, at) => ({
    id: `call_${serial}_${at}`,
    name,
    arguments: typeof args === "string" ? args : JSON.stringify(args),
  }));
  const refusal = typeof turn === "object" && "refusal" in turn ? turn.refusal : "";
  return { cut, calls, refusal, text: typeof turn === "string" ? turn : "" };
}
type Parts = ReturnType<typeof partsOf>;

function chatEvents(kind: Kind, { cut, calls, refusal, text }: Parts): object[] {
  const extra = kind === "gemini" ? { extra_content: SIGNATURE } : {};
  const deltas = [
    ...(kind === "deepseek" ? ["Hm", "Hm", "."] : []).map((piece) => ({ content: null, reasoning_content: piece })),
    ...(text.match(/.{1,5}/gsu) ?? []).map((content) => ({ content })),
    ...(refusal ? [{ refusal }] : []),
    ...calls.flatMap(({ id, name, arguments: args }, index) => [
      { tool_calls: [{ index, id, type: "function", function: { name, arguments: "" }, ...extra }] },
      { tool_calls: [{ index, function: { arguments: args } }] },
    ]),
  ];
  const finish_reason = cut ? "length" : calls.length > 0 ? "tool_calls" : "stop";
  return [...deltas.map((delta) => ({ choices: [{ delta }] })), { choices: [{ delta: {}, finish_reason }] }];
}

function responsesEvents({ cut, calls, refusal, text }: Parts, tag: string, reasoning?: object): object[] {
  const part = refusal ? { type: "refusal", refusal } : { type: "output_text", text, annotations: [] };
  const message = { type: "message", id: `msg_${tag}`, role: "assistant", status: "completed", content: [part] };
  const output = [
    ...(reasoning ? [{ type: "reasoning", id: `rs_${tag}`, summary: [], ...reasoning }] : []),
    ...(text || refusal ? [message] : []),
    ...calls.map(({ id, ...call }, at) => ({ type: "function_call", id: `fc_${tag}_${at}`, call_id: id, ...call })),
  ];
  const status = cut ? "incomplete" : "completed";
  const usage = { input_tokens: 11, output_tokens: 7, total_tokens: 18 };
  const incomplete_details = cut ? { reason: "max_output_tokens" } : null;
  return [
    { type: "response.created", response: { status: "in_progress", output: [] } },
    ...(text.match(/.{1,5}/gsu) ?? []).map((delta) => ({ type: "response.output_text.delta", delta })),
    ...output.map((item) => ({ type: "response.output_item.done", item })),
    { type: `response.${status}`, response: { status, output, usage, incomplete_details, error: null } },
  ];
}

let replies = 0;

/** Answers one request. In either API, `script` gets it in the shape of chat completions. */
export async function answerStrictly(kind: Kind, { url, text, headers }, response: ServerResponse, script: Script) {
  const body = JSON.parse(text);
  const api = /^(?:\/openai)?\/v1\/(?:(responses)|(chat)\/completions)$/.exec(url)?.slice(1).find(Boolean);
  let request: ModelRequest = body;
  try {
    const hasResponses = kind === "reasoning" || kind === "plain";
    need(api === "chat" || (api && hasResponses), "Resource not found", undefined, undefined, 404);
    only(body, FIELDS[api as string]);
    if (api === "chat") checkChat(kind, body);
    else request = checkResponses(kind, body, headers.authorization);
    checkBoth(kind, body, request);
  } catch (thrown) {
    const { status = 500, error = String(thrown) } = thrown as { status?: number; error?: unknown };
    return sendJson(response, kind === "gemini" ? [{ error }] : { error }, status);
  }
  const serial = ++replies;
  const parts = partsOf(await script(request), serial);
  const reasons = kind === "reasoning" && body.reasoning?.effort !== "none";
  const reasoning = reasons ? { encrypted_content: body.include && `for ${headers.authorization}` } : undefined;
  const events =
    api === "chat" ? chatEvents(kind, parts) : responsesEvents(parts, `${reasons ? "r" : ""}${serial}`, reasoning);
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (const event of events) {
    response.write(`${"type" in event ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
  }
  response.end(api === "chat" ? "data: [DONE]\n\n" : "");
}

export async function strictModel(kind: Kind, script: Script) {
  const api = await mockApi((request, response) => answerStrictly(kind, request, response, script));
  return {
    api,
    close: api.close,
    env: { OPENAI_API_KEY: "sk-test-key", OPENAI_BASE_URL: `${api.url}/v1` },
    bodies: () => api.requests.map(({ text }) => JSON.parse(text)),
    paths: () => api.requests.map(({ url }) => url.split("/").at(-1)),
  };
}
