import { readdirSync, writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { type ChatOptions, type ChatRequest, createModels } from "../../server/model/index.js";
import { type ModelRequest, streamTurn } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";

const KEY = "sk-very-secret";
const signal = new AbortController().signal;
const base: ChatRequest = { model: "m", messages: [{ role: "user", text: "hi" }], functions: [] };
type Answer = (response: ServerResponse, body: ModelRequest, index: number) => unknown;

async function endpoint(answer: Answer = (response) => streamTurn(response, "hello world"), limits = {}) {
  const bodies: ModelRequest[] = [];
  const api = await mockApi(({ text }, response) => {
    const body = JSON.parse(text || "{}");
    return answer(response, body, bodies.push(body) - 1);
  });
  onTestFinished(async () => void (await api.close()));
  const models = createModels({ OPENAI_API_KEY: KEY, OPENAI_BASE_URL: api.url }, { ...DEFAULT_LIMITS, ...limits });
  const chat = (request: Partial<ChatRequest> = {}, options: Partial<ChatOptions> = {}) =>
    models.chat({ ...base, ...request }, { signal, ...options });
  return { api, bodies, models, chat };
}

const events = (...deltas: object[]) =>
  deltas.map((delta) => `data: ${JSON.stringify({ choices: [{ delta }] })}\r\n\r\n`).join("");

test("streams text and counts tokens, without listing models", async () => {
  const { api, chat } = await endpoint();
  const pieces: string[] = [];
  const reply = await chat({}, { onText: (piece) => pieces.push(piece) });
  expect(reply).toMatchObject({ text: "hello world", usage: { promptTokens: 11, totalTokens: 18 } });
  expect(pieces).toEqual(["hello", " worl", "d"]);
  expect(api.requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ["/chat/completions", `Bearer ${KEY}`],
  ]);
});

test("reads a plain JSON answer, with arguments as an object", async () => {
  const message = { content: "é", tool_calls: [{ function: { name: "a", arguments: { x: 1 } } }] };
  const { chat } = await endpoint((response) => response.end(JSON.stringify({ choices: [{ message }] }, null, 2)));
  expect(await chat()).toMatchObject({ text: "é", toolCalls: [{ id: "call_1_0", name: "a", arguments: '{"x":1}' }] });
});

test.each([
  [{}, {}],
  [{ index: 0 }, { index: 0 }],
  [
    { index: 0, id: "x" },
    { index: 0, id: "y" },
  ],
  [
    { index: 0, id: "x" },
    { index: 1, id: "x" },
  ],
])("keeps calls marked %j and %j apart", async (first, second) => {
  const pieces = [first, second].flatMap((mark, n) => [
    { tool_calls: [{ ...mark, function: { name: "f", arguments: '{"n":' } }] },
    { tool_calls: [{ ...mark, id: undefined, function: { arguments: `${n}}` } }] },
  ]);
  const { chat } = await endpoint((response) => response.end(`${events(...pieces)}data: [DONE]`));
  const { toolCalls } = await chat();
  expect(toolCalls.map((call) => call.name + call.arguments)).toEqual(['f{"n":0}', 'f{"n":1}']);
  expect(new Set(toolCalls.map(({ id }) => id)).size).toBe(2);
});

test.each<[string, Answer]>([
  ["ends early", (response) => response.end(events({ content: "hal" }))],
  ["ends within an event", (response) => response.end('data: {"choi')],
  ["breaks", (response) => response.write(events({ content: "hal" }), () => response.destroy())],
  [
    "turns into an error",
    (response) => response.end(`${events({ content: "hal" })}data: {"error":{"message":"x"}}\n\ndata: [DONE]`),
  ],
])("a stream that %s is never a short answer", async (_, broken) => {
  const { chat } = await endpoint(
    (response, body, index) => (index === 1 ? streamTurn(response, "whole") : broken(response, body, index)),
    { maxModelAttempts: 2 },
  );
  expect((await chat()).text).toBe("whole");
  await expect(chat()).rejects.toThrow("the model m, asked 2 times, failed");
});

test("retries are bounded, and a long Retry-After is reported", async () => {
  const { chat, bodies } = await endpoint((response, _, index) =>
    response.writeHead(429, { "retry-after": index < 5 ? "0" : "3600" }).end("busy"),
  );
  await expect(chat()).rejects.toThrow("asked 5 times, failed: HTTP 429 busy");
  await expect(chat()).rejects.toThrow("Try again in 3600 s");
  expect(bodies).toHaveLength(6);
});

test("a cancelled call stops waiting for Retry-After", async () => {
  const { chat, bodies } = await endpoint((response) => response.writeHead(503, { "retry-after": "50" }).end());
  await expect(chat({}, { signal: AbortSignal.timeout(1000) })).rejects.toMatchObject({ name: "TimeoutError" });
  expect(bodies.length).toBeLessThan(2);
});

test.each<[string, Answer]>([
  ["before the headers", () => {}],
  ["within the reply", (response) => response.write(events({ content: "hal" }))],
])("silence %s ends in an error", async (_, answer) => {
  const { chat } = await endpoint(answer, { modelIdleTimeout: 0.2 });
  await expect(chat()).rejects.toThrow("--model-idle-timeout");
});

test("a refused key is named, not shown and not retried", async () => {
  const { chat, bodies } = await endpoint((response) => sendJson(response, { error: { message: `bad ${KEY}` } }, 401));
  const error = await chat().catch((thrown) => thrown);
  expect(error.message).toContain("bad [secret]. Check OPENAI_API_KEY.");
  expect(inspect(error)).not.toContain(KEY);
  expect(bodies).toHaveLength(1);
});

test("refused fields are adapted and remembered for that model", async () => {
  const { chat, bodies } = await endpoint((response, body) => {
    const field = body.model === "m" && ["temperature", "max_tokens", "stream_options"].find((name) => name in body);
    return field
      ? sendJson(response, { message: `Unsupported parameter: '${field}'` }, 400)
      : streamTurn(response, "ok");
  });
  await chat({ maxTokens: 9 });
  await chat({ maxTokens: 9 });
  await chat({ maxTokens: 9, model: "other" });
  expect(bodies).toHaveLength(6);
  expect(bodies[4].max_completion_tokens).toBe(9);
  expect(bodies[5]).toMatchObject({ temperature: 0, max_tokens: 9 });
});

test("a request that is too long is trimmed until it fits, or fails clearly", async () => {
  const { chat, bodies } = await endpoint((response, { messages }) =>
    JSON.stringify(messages).length > 1000
      ? sendJson(response, { error: { message: "no", code: "context_length_exceeded" } }, 400)
      : streamTurn(response, "ok"),
  );
  const long = { role: "user", text: "x".repeat(2000) } as const;
  await chat({ messages: [long, { role: "assistant", text: "a", toolCalls: [] }, long, ...base.messages] });
  expect(bodies.at(-1)?.messages).toEqual([{ role: "user", content: "hi" }]);
  await expect(chat({ messages: [long] })).rejects.toThrow("Send less");
});

test("tool images follow all of a turn's results", async () => {
  const { chat, bodies } = await endpoint();
  const images = ["data:image/png;base64,AAAA"];
  await chat({
    messages: [
      { role: "user", text: "", images },
      { role: "tool", callId: "a", text: "1", images },
      { role: "tool", callId: "b", text: "2" },
    ],
  });
  const picture = { type: "image_url", image_url: { url: images[0] } };
  expect(bodies[0].messages).toMatchObject([
    { content: [picture] },
    { content: "1" },
    { content: "2" },
    { role: "user", content: [{ type: "text" }, picture] },
  ]);
});

test("both spellings of Azure's variables reach the deployment", async () => {
  const { api } = await endpoint();
  for (const env of [
    { OPENAI_API_TYPE: "AZURE", OPENAI_BASE_URL: `${api.url}/`, OPENAI_API_KEY: KEY, OPENAI_AZURE_DEPLOYMENT: "m" },
    { AZURE_OPENAI_ENDPOINT: api.url, AZURE_OPENAI_API_KEY: KEY },
  ]) {
    await createModels(env, DEFAULT_LIMITS).chat({ ...base, model: env.OPENAI_API_TYPE ? "gpt-4o" : "m" }, { signal });
    expect(api.last()).toMatchObject({
      url: "/openai/deployments/m/chat/completions?api-version=2024-10-21",
      headers: { "api-key": KEY },
    });
  }
});

test("a provider's URL gets its own key and never ours", async () => {
  const { api, bodies, chat } = await endpoint();
  const model = `small from ${api.url}/v1`;
  await chat({ model });
  const models = createModels({ GPTSCRIPT_PROVIDER_127_0_0_1_API_KEY: "theirs" }, DEFAULT_LIMITS);
  await models.chat({ ...base, model }, { signal });
  expect(api.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, "Bearer theirs"]);
  expect([bodies[0].model, models.canServe(model), models.canServe("m")]).toEqual(["small", true, false]);
  await expect(models.chat(base, { signal })).rejects.toThrow("OPENAI_API_KEY");
});

test("lists models", async () => {
  const { models } = await endpoint((response) => sendJson(response, { data: [{ id: "b" }, { id: "a" }] }));
  expect(await models.list(signal)).toEqual(["a", "b"]);
});

test("a cached reply is for one caller, request and endpoint, and may be damaged", async () => {
  const [one, other, dir] = [await endpoint(), await endpoint(), folder()];
  const cache = { dir, owner: "a" };
  await one.chat({}, { cache });
  expect(await one.chat({}, { cache })).toEqual({ text: "hello world", toolCalls: [], cached: true });
  await one.chat({}, { cache: { dir, owner: "b" } });
  await one.chat({ json: true }, { cache });
  await other.chat({}, { cache });
  for (const name of readdirSync(join(dir, "replies-v1"))) writeFileSync(join(dir, "replies-v1", name), "{");
  await one.chat({}, { cache });
  expect([one.bodies.length, other.bodies.length]).toEqual([4, 1]);
});
