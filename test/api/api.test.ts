import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import express from "express";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { tool } from "../../server/features/modules/registry.js";
import {
  array,
  binary,
  error,
  image,
  markdown,
  mix,
  object,
  text,
  widget,
} from "../../server/features/modules/results.js";
import { createServer, run } from "../../server/index.js";
import { cli } from "../support/cli.js";
import { fakeModel } from "../support/fake-model.js";
import { folder, repoRoot } from "../support/files.js";
import { appTools, call, connect, ERAS, post, serve } from "../support/serve.js";

const dir = folder({
  "tools.gpt":
    "Name: via\nTools: add\nParam: a: a\n\n#!sys.call add\n\n---\nName: hello\nParam: who: who\n\n#!/bin/sh\nprintf 'hi %s' \"$WHO\"\n",
});
const server = createServer({ name: "sums", sources: [dir] })
  .tool(
    {
      name: "add",
      schema: z.object({ a: z.coerce.number(), b: z.number().default(1) }),
      outputSchema: z.object({ sum: z.number() }),
    },
    ({ a, b }) => object({ sum: a + b, hidden: true }),
  )
  .tool({ name: "relay", schema: z.object({ to: z.string() }) }, ({ to }, context) => context.call(to, { who: "you" }))
  .tool({ name: "shown", widget: "auto" }, () => widget({ props: { n: 1 }, meta: { more: 2 }, message: "One" }))
  .resource({ name: "bytes", uri: "app://bytes" }, () => binary(Buffer.from("a"), "application/pdf"))
  .resourceTemplate({ name: "page", uriTemplate: "app://pages/{id}" }, (_uri, { id }) => markdown(`# ${id}`))
  .prompt({ name: "visit", schema: z.object({ city: z.string() }) }, ({ city }) => `See ${city}`);
const { url } = await server.listen(0);
afterAll(() => server.close());

test.each(ERAS)("serves tools, resources and prompts to a %s client", async (era) => {
  const client = await connect(url, era);
  const sum = await call(client, "add", { a: 2, b: null });
  expect([sum.text, sum.structuredContent]).toEqual(['{"sum":3}', { sum: 3 }]);
  expect((await call(client, "add", { a: 1, b: "x" })).text).toMatch(/invalid arguments for "add": "b"/);
  expect(await call(client, "shown")).toMatchObject({ text: "One", structuredContent: { n: 1 }, _meta: { more: 2 } });
  expect((await client.readResource({ uri: "app://bytes" })).contents).toEqual([
    { uri: "app://bytes", mimeType: "application/pdf", blob: "YQ==" },
  ]);
  expect((await client.readResource({ uri: "app://pages/7" })).contents).toMatchObject([
    { mimeType: "text/markdown", text: "# 7" },
  ]);
  expect((await client.getPrompt({ name: "visit", arguments: { city: "Oslo" } })).messages).toMatchObject([
    { content: { text: "See Oslo" } },
  ]);
});

test("files and handlers call each other", async () => {
  const client = await connect(url);
  expect((await call(client, "via", { a: "4" })).text).toBe('{"sum":5}');
  expect((await call(client, "relay", { to: "hello" })).text).toBe("hi you");
  expect((await call(client, "relay", { to: "helo" })).text).toContain('The nearest name is "hello"');
});

test("tools come and go while it runs", async () => {
  const client = await connect(url);
  const before = (await appTools(client)).length;
  for (let n = 0; n < 1000; n++)
    server.tool({ name: `t${n}`, schema: z.object({ x: z.string() }) }, ({ x }) => `${x}${n}`);
  expect((await call(client, "t999", { x: "n" })).text).toBe("n999");
  for (let n = 1; n < 1000; n++) server.removeTool(`t${n}`);
  expect(await appTools(client)).toHaveLength(before + 1);
});

test("a handler cannot reach past its caller's scopes", async () => {
  const guarded = createServer({ auth: "oauth", mixedAuth: true })
    .tool({ name: "private", scopes: ["admin"] }, () => "secret")
    .tool({ name: "open" }, (_args, context) => context.call("private"));
  onTestFinished(() => guarded.close());
  const client = await connect((await guarded.listen(0)).url);
  expect(await call(client, "open")).toMatchObject({
    isError: true,
    text: '"private" needs a sign-in with the scope admin',
  });
});

test("mounts under a prefix after a body parser, guarded, and leaves other routes alone", async () => {
  const mounted = createServer({ auth: "link" }).tool({ name: "ping" }, () => "pong");
  const router = mounted.router();
  const http = express()
    .use(express.json())
    .use("/ai", router)
    .use((_request, response) => void response.send("theirs"))
    .listen(0, "127.0.0.1");
  onTestFinished(() => void http.close().closeAllConnections());
  await once(http, "listening");
  const base = `http://127.0.0.1:${(http.address() as AddressInfo).port}/ai`;
  const endpoint = base + (await router.ready).path;
  expect((await call(await connect(endpoint), "ping")).text).toBe("pong");
  const origin = "https://other.example";
  expect((await post(endpoint, {}, { origin })).status).toBe(403);
  expect((await post(`${base}/mcp`, { jsonrpc: "2.0", id: 1, method: "tools/list" })).ok).toBe(false);
  for (const path of ["/healthz", "/readyz", "/files/1/a.txt", "/public/css/a.css", "/messages/7", "/oauth/token"]) {
    expect(await (await post(base + path, {}, { origin })).text()).toBe("theirs");
  }
  await mounted.close();
  expect((await post(endpoint, {})).status).toBe(503);
});

test("mistakes are named", async () => {
  expect(() => server.tool({ name: "add" }, () => "")).toThrow('"add" is already taken');
  expect(() => server.tool({ name: "a b" }, () => "")).toThrow('cannot be named "a b"');
  expect(() => image("./cat.png")).toThrow("neither base64");
  // @ts-expect-error A misspelt setting.
  await expect(createServer({ prot: 1 }).listen(0)).rejects.toThrow('"prot" is not a setting');
});

test("mix joins content, data and failure", () => {
  const mixed = mix(text("a"), array([1]), image("data:image/gif;base64,YQ=="), error("no"));
  expect(mixed).toMatchObject({ structuredContent: { items: [1] }, isError: true });
  expect(mixed.content?.[2]).toEqual({ type: "image", mimeType: "image/gif", data: "YQ==" });
});

test("run streams events, uses TypeScript tools and continues a chat", async () => {
  const model = await fakeModel([[{ name: "today" }], "It is Monday", "Still Monday"]);
  for (const [name, value] of Object.entries(model.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const file = join(folder({ "chat.gpt": "Chat: true\nTools: today\n\nTell the day." }), "chat.gpt");
  const tools = [tool({ name: "today" }, () => "Monday")];
  const running = run(file, "Which day?", { tools });
  const outputs = [];
  for await (const event of running) if (event.type === "callFinish") outputs.push(event.output);
  expect(outputs).toEqual(["Monday", "It is Monday"]);
  expect((await run(file, "And now?", { tools, chat: (await running).chat })).text).toBe("Still Monday");
  expect(JSON.stringify(model.requests.at(-1))).toContain("It is Monday");
});

test("a signal ends a run", async () => {
  const controller = new AbortController();
  const running = run(join(folder({ "a.gpt": "#!/bin/sh\nsleep 60" }), "a.gpt"), "", { signal: controller.signal });
  await expect(async () => {
    for await (const _event of running) controller.abort(new Error("enough"));
  }).rejects.toThrow("enough");
});

test("serve takes modules with no node_modules, and only those that are named", async () => {
  const source = (name: string) =>
    `import { createServer } from "gptserve"; import { z } from "zod";
     export default createServer({ sources: ["."] }).tool({ name: "${name}", schema: z.object({ x: z.string() }) }, ({ x }) => x);`;
  const cwd = folder({ "a.ts": source("a"), "b.mjs": source("b"), "c.js": source("c"), "d.ts": "export default 1" });
  const client = await connect(
    (await serve(["a.ts", "b.mjs", join(repoRoot, "examples/typescript/app.ts")], { cwd })).url,
  );
  expect((await appTools(client)).map(({ name }) => name)).toEqual(["a", "b", "save_note", "list_notes"]);
  expect((await call(client, "b", { x: "echo" })).text).toBe("echo");
  expect((await cli(["serve", "d.ts"], { cwd })).stderr).toContain("d.ts: its default export is not a server");
});
