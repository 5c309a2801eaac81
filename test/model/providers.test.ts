import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fakeModel } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { appTools, call, connect, serve } from "../support/serve.js";

const SERVER = `require("node:http").createServer(async (request, response) => {
  let body = "";
  for await (const chunk of request) body += chunk;
  const content = body && [request.url, JSON.parse(body).model, request.headers.authorization ?? "no key"].join(" ");
  response.end(JSON.stringify({ choices: [{ message: { content } }] }));
}).listen(process.env.PORT, "127.0.0.1");`;
const PROVIDER = "Name: local\nModel Provider: true\n\n#!sys.daemon node $GPTSCRIPT_TOOL_DIR/server.cjs\n";
const MODELS = {
  same: "a from local",
  beside: "b from ./other.gpt",
  wrong: "c from same",
  lost: "d from ./lost.gpt",
  mute: "e from silent",
};

test("provider tools answer from the same file, beside it and through --default-model", async () => {
  const prompts = Object.entries(MODELS).map(([name, model]) => `Name: ${name}\nModel: ${model}\n\nGo.\n`);
  const silent = "Name: silent\nModel Provider: true\n\n#!sys.echo\nnothing\n";
  const dir = folder({
    "app/main.gpt": [...prompts, "Name: plain\n\nGo.\n", silent, PROVIDER].join("---\n"),
    "app/other.gpt": PROVIDER,
    "app/server.cjs": SERVER,
  });
  const { url } = await serve([join(dir, "app/main.gpt"), "--default-model", "z from app/other.gpt"], { cwd: dir });
  const client = await connect(url);
  const tools = await appTools(client);
  expect(tools.map(({ name }) => name).sort()).toEqual([...Object.keys(MODELS), "plain"].sort());
  for (const [name, text] of Object.entries({
    same: "/v1/chat/completions a no key",
    beside: "/v1/chat/completions b no key",
    plain: "/v1/chat/completions z no key",
    wrong: '"same" is not a model provider',
    lost: "./lost.gpt",
    mute: "did not return a URL",
  })) {
    expect((await call(client, name)).text).toContain(text);
  }
});

test("serve asks the model anew each time", async () => {
  const model = await fakeModel(["one", "two"]);
  onTestFinished(async () => void (await model.close()));
  const { url } = await serve([folder({ "ask.gpt": "Name: ask\n\nGo.\n" })], { env: model.env });
  const client = await connect(url);
  expect([(await call(client, "ask")).text, (await call(client, "ask")).text]).toEqual(["one", "two"]);
});
