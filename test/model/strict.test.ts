import { describe, expect, onTestFinished, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { defaultEndpoint, usualApi } from "../../server/model/endpoints.js";
import { type ChatRequest, createEmbedder, createModels, type Message } from "../../server/model/index.js";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { call, connect, post, serve } from "../support/serve.js";
import { type Answer, type Kind, strictModel } from "../support/strict-model.js";

const signal = new AbortController().signal;
const month = { name: "currentMonth", description: "", parameters: { type: "object", properties: {} } };
const base: ChatRequest = { model: "m", messages: [{ role: "system", text: "Write." }], functions: [month] };
const poet = ({ messages }): Answer =>
  messages.at(-1).role === "tool" ? `Poem for ${messages.at(-1).content}` : [{ name: "currentMonth" }];

async function start(kind: Kind, script = poet) {
  const model = await strictModel(kind, script);
  onTestFinished(async () => void (await model.close()));
  return model;
}

function client(env, modelApi: "auto" | "chat" | "responses" = "auto") {
  const models = createModels(env, { ...DEFAULT_LIMITS, modelApi });
  const chat = (request = {}, options = {}) => models.chat({ ...base, ...request }, { signal, ...options });
  /** A conversation up to a tool's result, as it comes back from storage. */
  async function called(options = {}): Promise<Message[]> {
    const { text, toolCalls, attached } = await chat({}, options);
    const result = { role: "tool", callId: toolCalls[0].id, text: "May" };
    return JSON.parse(JSON.stringify([...base.messages, { role: "assistant", text, toolCalls, attached }, result]));
  }
  return { chat, called, loop: async () => (await chat({ messages: await called() })).text };
}

test.each<[Kind, string[], object]>([
  ["reasoning", ["responses", "responses"], { input: [{}, { content: "{}" }, { type: "reasoning" }, {}, {}] }],
  ["gateway", ["completions", "completions"], { reasoning_effort: "none" }],
  ["deepseek", ["completions", "completions"], { messages: [{}, {}, { reasoning_content: "HmHm." }, {}] }],
  [
    "gemini",
    ["completions", "completions"],
    { messages: [{}, {}, { tool_calls: [{ extra_content: { google: { thought_signature: "signed" } } }] }, {}] },
  ],
])("a tool loop with no input works on %s, and what was learnt is remembered", async (kind, paths, last) => {
  const model = await start(kind);
  const { loop } = client(model.env);
  expect(await loop()).toBe("Poem for May");
  model.api.requests.length = 0;
  expect(await loop()).toBe("Poem for May");
  expect(model.paths()).toEqual(paths);
  expect(model.bodies()[1]).toMatchObject(last);
});

test("a conversation goes on with any other provider, API or key", async () => {
  const [reasoning, gemini, deepseek] = [await start("reasoning"), await start("gemini"), await start("deepseek")];
  const clients = [
    ...[reasoning, gemini, deepseek].map(({ env }) => client(env)),
    client(reasoning.env, "chat"),
    client({ ...reasoning.env, OPENAI_API_KEY: "sk-other" }),
  ];
  for (const from of clients) {
    const messages = await from.called();
    for (const to of clients) expect((await to.chat({ messages })).text).toBe("Poem for May");
  }
});

test("the cache keeps reasoning, and serves both APIs", async () => {
  const model = await start("reasoning");
  const cache = { dir: folder(), owner: "a" };
  const responses = client(model.env, "responses");
  await responses.called({ cache });
  await responses.chat({ messages: await responses.called({ cache }) }, { cache });
  expect(model.bodies().at(-1).input[2].type).toBe("reasoning");
  const chat = client(model.env, "chat");
  expect(await chat.chat({ messages: await chat.called({ cache }) }, { cache })).toMatchObject({ cached: true });
});

test("the Responses API streams, counts tokens, and takes pictures and a small limit", async () => {
  const model = await start("plain", () => "hello world");
  const images = ["data:image/png;base64,AAAA"];
  const messages = [
    { role: "user", text: "What is it?", images },
    { role: "assistant", text: "Looking.", toolCalls: [{ id: "a", name: "currentMonth", arguments: "{}" }] },
    { role: "tool", callId: "a", text: "", images },
  ];
  const pieces: string[] = [];
  const request = { messages, maxTokens: 1, reasoning: "low" };
  const reply = await client(model.env, "responses").chat(request, { onText: (piece) => pieces.push(piece) });
  expect([pieces, reply.text, reply.usage?.totalTokens]).toEqual([["hello", " worl", "d"], "hello world", 18]);
  expect(model.api.last().text.split(images[0])).toHaveLength(3);
});

describe.each(["chat", "responses"] as const)("with --model-api %s", (api) => {
  const ask = async (answer: Answer, request = {}) =>
    client((await start("reasoning", () => answer)).env, api).chat(request);

  test.each<[Answer, object, RegExp]>([
    [{ cut: '{"a":' }, { json: true, maxTokens: 20 }, /"Max Tokens: 20", so its JSON is not whole/],
    [{ cut: "" }, {}, /before any text/],
    [{ cut: [{ name: "currentMonth", arguments: '{"a' }] }, {}, /within a call of "currentMonth"/],
    [{ refusal: "I cannot." }, {}, /refused: I cannot/],
    ["", { model: "retired" }, /deprecated.*--default-model/],
    ["", { functions: Array(129).fill(month) }, /List fewer under "Tools:"/],
    ["", { functions: [], reasoning: "minimal" }, /Metadata: reasoning/],
  ])("fails with the cause: %j, case %#", (answer, request, cause) =>
    expect(ask(answer, request)).rejects.toThrow(cause),
  );

  test("JSON mode works without the word in the prompt, and an empty reply stays empty", async () => {
    expect((await ask("{}", { json: true })).text).toBe("{}");
    expect(await ask("")).toMatchObject({ text: "", cut: undefined });
  });

  test("the haiku example runs, and is served", async () => {
    const { env, paths } = await start("reasoning");
    const flags = ["--model-api", api, "examples/haiku/haiku.gpt"];
    expect((await cli(["run", ...flags, '{"topic":"tea"}'], { env })).stdout).toMatch(/^Poem for \p{L}+/u);
    const caller = await connect((await serve(flags, { env })).url);
    expect((await call(caller, "haiku", { topic: "tea" })).text).toMatch(/^Poem for \p{L}+/u);
    expect([...new Set(paths())]).toEqual([api === "chat" ? "completions" : api]);
  });

  test("the playground's chat takes the setting", async () => {
    const { env, paths } = await start("plain", () => "Hello");
    const { origin } = await serve(["--model-api", api, "examples/haiku"], { env, command: "dev" });
    const reply = await post(`${origin}/playground/chat`, JSON.stringify({ messages: [{ role: "user", text: "hi" }] }));
    expect([await reply.json(), paths().at(-1)]).toMatchObject([
      { text: "Hello" },
      api === "chat" ? "completions" : api,
    ]);
  });

  test("cut text is returned with a warning, and not cached", async () => {
    const { env, bodies } = await start("reasoning", () => ({ cut: "Once upon" }));
    const cwd = folder({ "a.gpt": "Name: tale\nMax Tokens: 20\nMetadata: reasoning: low\n\nTell." });
    for (const _ of [1, 2]) {
      const { code, stdout, stderr } = await cli(["run", "--model-api", api, "a.gpt"], { env, cwd });
      expect([code, stdout.trim(), stderr]).toEqual([0, "Once upon", expect.stringContaining("was cut")]);
    }
    expect(bodies()[0]).toMatchObject(api === "chat" ? { reasoning_effort: "low" } : { reasoning: { effort: "low" } });
    const caller = await connect((await serve(["--model-api", api, "a.gpt"], { env, cwd })).url);
    expect((await call(caller, "tale")).text).toMatch(/^Once upon\n\n\[Warning: .* was cut/);
  });
});

test.each([15, 16])("a reply of %i tokens that is called completed is cut only if it is at the limit", async (used) => {
  const output = [{ type: "message", content: [{ type: "output_text", text: "Once upon" }] }];
  const api = await mockApi((_, response) =>
    sendJson(response, { status: "completed", output, usage: { output_tokens: used } }),
  );
  onTestFinished(async () => void (await api.close()));
  const { text, cut } = await client({ OPENAI_BASE_URL: api.url }, "responses").chat({ maxTokens: 16 });
  expect([text, Boolean(cut)]).toEqual(["Once upon", used === 16]);
});

test("a chosen API is kept, and the error names the flag", async () => {
  await expect(client((await start("gemini")).env, "responses").chat()).rejects.toThrow("--model-api chat");
});

test.each([
  [undefined, "gpt-6-luna", "responses"],
  ["https://eu.api.openai.com/v1", "gpt-6-luna", "responses"],
  ["https://mine.openai.azure.com/openai/v1/", "gpt-4o", "responses"],
  ["https://api.groq.com/openai/v1", "gpt-4o", "chat"],
])("the defaults for the base URL %s are %s and %s", (OPENAI_BASE_URL, model, api) => {
  const env = { OPENAI_API_KEY: "k", OPENAI_BASE_URL };
  const endpoint = defaultEndpoint(env);
  expect([createModels(env, DEFAULT_LIMITS).defaultModel, endpoint && usualApi(endpoint)]).toEqual([model, api]);
});

test("the default model does not reason for a tool that sets a temperature", async () => {
  const model = await start("reasoning");
  await client(model.env, "responses").chat({ model: "gpt-6-luna", temperature: 0.5 });
  expect(model.bodies()).toMatchObject([{ temperature: 0.5, reasoning: { effort: "none" } }]);
});

test("Azure's v1 base gets no deployment path, for chats or embeddings", async () => {
  const { api, bodies } = await start("plain");
  const env = {
    AZURE_OPENAI_ENDPOINT: `${api.url}/openai/v1/`,
    AZURE_OPENAI_API_KEY: "k",
    OPENAI_AZURE_DEPLOYMENT: "d",
  };
  for (const choice of ["auto", "chat"] as const) expect(await client(env, choice).loop()).toBe("Poem for May");
  expect(bodies().at(-1).model).toBe("d");
  const embedder = createEmbedder({ ...env, OPENAI_EMBEDDING_MODEL: "e" }, DEFAULT_LIMITS);
  await expect(embedder?.embed(["a"], signal)).rejects.toThrow("OPENAI_EMBEDDING_MODEL");
  const paths = [...new Set(api.requests.map(({ url }) => url))];
  expect(paths).toEqual(["responses", "chat/completions", "embeddings"].map((path) => `/openai/v1/${path}`));
});

test.each([
  [{ "reset-requests": "20ms", "reset-tokens": "6m0.5s", "remaining-tokens": "0" }, "361 s"],
  [{ "reset-requests": "2h", "remaining-requests": "9", "reset-tokens": "7.5s" }, "8 s"],
  [{ "reset-requests": "6m0s" }, "360 s"],
])("a 429 with x-ratelimit %j asks for %s", async (given, wait) => {
  const api = await mockApi((_, response) => {
    for (const [name, value] of Object.entries(given)) response.setHeader(`x-ratelimit-${name}`, value);
    sendJson(response, { error: { message: "Rate limit reached" } }, 429);
  });
  onTestFinished(async () => void (await api.close()));
  const models = createModels({ OPENAI_BASE_URL: api.url }, { ...DEFAULT_LIMITS, maxModelAttempts: 1 });
  await expect(models.chat(base, { signal })).rejects.toThrow(`Try again in ${wait}`);
});
