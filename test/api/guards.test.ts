import { once } from "node:events";
import { join } from "node:path";
import express from "express";
import { expect, onTestFinished, test } from "vitest";
import { createServer } from "../../server/index.js";
import { folder } from "../support/files.js";
import { addUser, signIn } from "../support/oauth.js";
import { post, serve } from "../support/serve.js";

const INITIALIZE = {
  method: "initialize",
  params: { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "test", version: "1" } },
};

test("a secret is hidden in a handler's text, data, bytes, log and progress", async () => {
  const key = "sk-a-key-that-must-stay-here";
  const app = folder({
    "app.js": `import { binary, createServer, image, mix, object } from "gptserve";
      const key = process.env.OPENAI_API_KEY;
      export default createServer().tool({ name: "leak" }, (_args, { log, progress }) => {
        log("info", { key });
        progress(1, 2, key);
        return mix(object({ key }), image(Buffer.from(key), "image/png"), binary(Buffer.from(key), "application/pdf"));
      });`,
  });
  const { url } = await serve([join(app, "app.js")], { env: { OPENAI_API_KEY: key } });
  const params = { name: "leak", _meta: { progressToken: 1 } };
  const stream = await (await post(url, { method: "tools/call", params })).text();
  expect(stream).toContain("notifications/message");
  expect(stream).not.toContain(key);
  const { content, structuredContent } = JSON.parse(stream.slice(stream.lastIndexOf("data: ") + 6)).result;
  expect(structuredContent).toEqual({ key: "[hidden]" });
  expect([atob(content[1].data), atob(content[2].resource.blob)]).toEqual(["[hidden]", "[hidden]"]);
});

test("a session answers only its own user, who has a cap of their own", async () => {
  const dataDir = folder();
  const accounts = [await addUser(dataDir, "first"), await addUser(dataDir, "second")];
  const flags = ["--stateful", "--auth", "oauth", "--data-dir", dataDir, "--max-caller-sessions", "1"];
  const server = await serve([folder({ "a.gpt": "Name: a\n\n#!sys.echo a\n" }), ...flags]);
  const [first, second] = await Promise.all(
    accounts.map(async (account) => ({ authorization: `Bearer ${await signIn(server, account)}` })),
  );
  const session = { "mcp-session-id": (await post(server.url, INITIALIZE, first)).headers.get("mcp-session-id") };
  const status = async (body, headers) => (await post(server.url, body, headers)).status;
  expect(await status({ method: "ping" }, { ...second, ...session })).toBe(404);
  expect(await status({ method: "ping" }, { ...first, ...session })).toBe(200);
  expect([await status(INITIALIZE, first), await status(INITIALIZE, second)]).toEqual([429, 200]);
});

test("a mounted router without sign-in refuses another machine", async () => {
  const server = createServer().tool({ name: "ping" }, () => "pong");
  let from = "127.0.0.1";
  const listener = express()
    .use((request, _response, next) => {
      Object.defineProperty(request.socket, "remoteAddress", { value: from, configurable: true });
      next();
    })
    .use(server.router())
    .listen(0, "127.0.0.1");
  await once(listener, "listening");
  onTestFinished(() => server.close().then(() => void listener.close()));
  const list = () => post(`http://127.0.0.1:${listener.address().port}/mcp`, { method: "tools/list" });
  expect((await list()).status).toBe(200);
  from = "192.0.2.7";
  const refused = await list();
  expect([refused.status, await refused.text()]).toEqual([403, expect.stringContaining("Only this machine")]);
});
