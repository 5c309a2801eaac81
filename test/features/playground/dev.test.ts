import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually, startCli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { rawRequest } from "../../support/raw-http.js";
import { appTools, call, connect, serve } from "../../support/serve.js";

const echo = (name: string, text: string) => `Name: ${name}\n#!sys.echo\n${text}`;

test("saves add, change and remove tools, and a broken one keeps the last good version", async () => {
  const cwd = folder({ "a.gpt": echo("a", "one") });
  const server = await serve(["."], { cwd, command: "dev" });
  const client = await connect(server.url);
  const names = async () => (await appTools(client)).map(({ name }) => name).join();
  writeFileSync(join(cwd, "a.gpt"), echo("a", "two"));
  await eventually(async () => (await call(client, "a")).text === "two");
  writeFileSync(join(cwd, "a.gpt"), "Name: a\nChat: perhaps");
  await eventually(() => server.log().includes("error: a.gpt:2"));
  expect((await call(client, "a")).text).toBe("two");
  writeFileSync(join(cwd, "b.yaml"), "openapi: 3.0.0\npaths: {/b: {get: {operationId: b}}}");
  await eventually(async () => (await names()) === "b,a");
  rmSync(join(cwd, "a.gpt"));
  await eventually(async () => (await names()) === "b");
});

test("a daemon restarts when its code is saved, and not for another tool's file", async () => {
  const code = (word: string) =>
    `require("http").createServer((_, r) => r.end("${word} " + process.pid)).listen(process.env.PORT, "127.0.0.1")`;
  const source =
    "Name: ask\nTools: d\n#!http://d.daemon.gptscript.local\n---\nName: d\n#!sys.daemon node ${GPTSCRIPT_TOOL_DIR}/d.cjs";
  const cwd = folder({ "a.gpt": source, "d.cjs": code("old"), "b.gpt": echo("b", "one") });
  const client = await connect((await serve(["."], { cwd, command: "dev" })).url);
  const before = (await call(client, "ask")).text;
  writeFileSync(join(cwd, "b.gpt"), echo("b", "two"));
  await eventually(async () => (await call(client, "b")).text === "two");
  expect((await call(client, "ask")).text).toBe(before);
  writeFileSync(join(cwd, "d.cjs"), code("new"));
  await eventually(async () => (await call(client, "ask")).text.startsWith("new"));
});

test("it writes the tools' types beside the widgets", async () => {
  const cwd = folder({ "a.gpt": echo("greet", "hi"), "widgets/w.html": "<p>hi</p>" });
  await serve(["."], { cwd, command: "dev" });
  expect(readFileSync(join(cwd, "widgets/gptserve.d.ts"), "utf8")).toContain("greet");
});

test("the playground answers only direct loopback requests, and only under dev", async () => {
  const args = [folder({ "a.gpt": echo("a", "hi") }), "--public-url", "https://app.example"];
  const url = `${(await serve(args, { command: "dev" })).origin}/playground/mcp`;
  expect((await rawRequest(url)).status).toBe(200);
  for (const headers of [
    { host: "app.example" },
    { "x-forwarded-for": "127.0.0.1" },
    { origin: "http://localhost:1" },
    { origin: "https://chatgpt.com" },
  ]) {
    expect((await rawRequest(url, headers)).status).toBe(403);
  }
  expect((await fetch(`${(await serve(args)).origin}/playground`)).status).toBe(404);
});

test("run --server opens the playground", async () => {
  const { child, printed, exited } = startCli(["run", "--server", "--listen-address", "127.0.0.1:0"], {
    cwd: folder({ "a.gpt": echo("a", "hi") }),
  });
  const url = await eventually(() => /Playground: (\S+)/.exec(printed.stdout)?.[1]);
  expect((await fetch(url)).headers.get("content-type")).toContain("text/html");
  child.kill();
  expect(await exited).toBe(0);
});
