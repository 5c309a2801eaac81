import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, post, serve } from "../../support/serve.js";

const app = folder({
  "a.gpt": `Name: greet\nParameter: who: Whom\n\n#!/bin/sh\nprintf "hello $WHO"\n
---\nName: wait\nParameter: dir: Where\n\n#!/bin/sh\necho $$ > "$DIR/pid"; until [ -e "$DIR/go" ]; do sleep 0.05; done; printf done\n`,
});
const sseUrl = (url: string) => url.replace("/mcp", "/sse");
const waitIn = (dir: string) => ({ method: "tools/call", params: { name: "wait", arguments: { dir } } });
const pidIn = (dir: string) =>
  eventually(() => (existsSync(join(dir, "pid")) && Number(readFileSync(join(dir, "pid"), "utf8"))) || undefined);

async function openStream(url: string, headers = {}) {
  const leaving = new AbortController();
  const response = await fetch(sseUrl(url), { headers, signal: leaving.signal });
  let text = "";
  const sink = new WritableStream({
    write(chunk) {
      text += Buffer.from(chunk);
    },
  });
  const ended = response.body?.pipeTo(sink).then(() => text, String);
  const path = await eventually(() => /data: (\S+)\n/.exec(text)?.[1]);
  return { messages: new URL(path, url).href, ended, leave: () => leaving.abort() };
}

test("the SDK's old client works under the secret link, and nothing works without it", async () => {
  const { url, origin } = await serve([app, "--auth", "link"]);
  const client = new Client({ name: "old", version: "1" });
  await client.connect(new SSEClientTransport(new URL(sseUrl(url))));
  const answers = await Promise.all(["a", "b"].map((who) => call(client, "greet", { who })));
  expect(answers.map(({ text }) => text)).toEqual(["hello a", "hello b"]);
  await client.close();
  const { messages } = await openStream(url);
  const refused = await Promise.all([
    fetch(`${origin}/sse`),
    post(messages.replace(/messages\/[^?]+/, "messages"), { method: "ping" }),
    post(`${messages}0`, { method: "ping" }),
    post(messages, "{}"),
    post(sseUrl(url), { method: "ping" }),
  ]);
  expect(refused.map(({ status }) => status)).toEqual([404, 404, 404, 400, 405]);
});

test("streams are capped, and a cancellation or a dropped stream ends the call", async () => {
  const { url } = await serve([app, "--max-sse-sessions", "2", "--max-caller-sse-sessions", "1"]);
  const stream = await openStream(url);
  const status = async (headers = {}) => (await fetch(sseUrl(url), { headers })).status;
  expect(await status()).toBe(429);
  await openStream(url, { "x-forwarded-for": "203.0.113.1" });
  expect(await status({ "x-forwarded-for": "203.0.113.2" })).toBe(503);
  const cancel = () =>
    post(stream.messages, { id: undefined, method: "notifications/cancelled", params: { requestId: 1 } });
  for (const end of [cancel, stream.leave]) {
    const dir = folder();
    expect((await post(stream.messages, waitIn(dir))).status).toBe(202);
    const pid = await pidIn(dir);
    await end();
    await expect
      .poll(
        () =>
          Promise.resolve()
            .then(() => process.kill(pid, 0))
            .catch(() => false),
        { timeout: 20_000 },
      )
      .toBe(false);
  }
  expect(await status()).toBe(200);
});

test.each(["--sse-idle-timeout", "--max-sse-age"])("%s ends a stream, but not within a call", async (flag) => {
  const { url } = await serve([app, flag, "2"]);
  const [busy, dir] = [await openStream(url), folder()];
  await post(busy.messages, waitIn(dir));
  const unused = await openStream(url);
  await unused.ended;
  expect((await post(unused.messages, { method: "ping" })).status).toBe(404);
  writeFileSync(join(dir, "go"), "");
  expect(await busy.ended).toContain('"text":"done"');
});

test("a server that stops answers the calls on its streams, and ends them", async () => {
  const server = await serve([app, "--shutdown-timeout", "0.1"]);
  const [stream, dir] = [await openStream(server.url), folder()];
  await post(stream.messages, waitIn(dir));
  await pidIn(dir);
  await server.stop();
  expect(await stream.ended).toContain("the server is stopping");
});
