import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../support/cli.js";
import { folder } from "../support/files.js";
import { isAlive, pidsIn } from "../support/processes.js";
import { call, connect, ERAS, post, type Served, serve } from "../support/serve.js";

const HOSTILE = `"; touch x; $(id) \`id\` ' * \${HOME}`;
const TREE =
  '#!/bin/sh\ntrap "" TERM\nsleep 300 & echo $! $$ >> "$FILE"\nnode -e \'const c = require("child_process").spawn("sleep", ["300"], {detached: true}); console.log(String(c.pid))\' >> "$FILE"';
const LINES = {
  plain: "printf [%s] ${text} $TEXT",
  quoted: `printf '[%s]' "\${text}" "$TEXT"`,
  piped: "printf '[%s]' ${text} \"${TEXT}\" | cat",
  inner: `/bin/sh -c "printf [%s] \${text} '\${TEXT}'"`,
};
const TOOLS = [
  ...Object.entries(LINES).map(([name, line]) => `Name: ${name}\nParam: text: t\n#!${line}`),
  'Name: script\nParam: text: t\n#!/bin/sh\nprintf \'[%s]\' "$text" "$TEXT"',
  "Name: env\nParam: my-arg.x: a\nParam: path: p\nParam: node_options: n\nParam: http_proxy: h\nParam: passed_token: t\nParam: big: b\n#!/usr/bin/env node\nconsole.log(JSON.stringify(process.env))",
  "Name: count\nParam: text: t\nStdin: true\n#!wc -c",
  "Name: fail\n#!/bin/sh\necho out; echo trouble >&2; exit 3",
  "Name: missing\n#!/usr/bin/env no-such-program\nx",
  "Name: flood\n#!yes",
  "Name: echo\nParam: a: a\n#!sys.echo\n${a} stays",
  `Name: slow\nParam: file: f\nMetadata: timeout: 3\n${TREE}`,
  `Name: endless\nParam: file: f\n${TREE}`,
].join("\n---\n");

const dir = folder({ "tools.gpt": TOOLS });
let server: Served;
let client: Awaited<ReturnType<typeof connect>>;
beforeAll(async () => {
  const env = {
    OPENAI_API_KEY: "s1",
    NGROK_AUTHTOKEN: "s2",
    GPTSERVE_X: "s3",
    GITHUB_TOKEN: "s4",
    PASSED_TOKEN: "owner's",
    PLAIN: "yes",
  };
  server = await serve([".", "--pass-env", "PASSED_*", "--max-output-bytes", "1MB"], { cwd: dir, env });
  client = await connect(server.url);
});

describe("arguments stay text", () => {
  test.each([...Object.keys(LINES), "script"])("in a %s command", async (name) => {
    expect((await call(client, name, { text: HOSTILE })).text).toBe(`[${HOSTILE}][${HOSTILE}]`);
    expect(readdirSync(dir)).toEqual(["tools.gpt"]);
  });

  test("a missing or null argument is not the word null", async () => {
    expect((await call(client, "script", { text: null })).text).toBe("[][]");
  });

  test("sys.echo returns its body unexpanded", async () =>
    expect((await call(client, "echo", { a: "1" })).text).toBe("${a} stays"));
});

describe("the environment", () => {
  const envOf = async (args: Record<string, unknown>) =>
    (await call(client, "env", args)).structuredContent as Record<string, string>;

  test("holds declared arguments only", async () => {
    const env = await envOf({ "my-arg.x": "v", sneaky: "undeclared" });
    expect(env).toMatchObject({ MY_ARG_X: "v", GPTSCRIPT_INPUT: '{"my-arg.x":"v"}', GPTSCRIPT_TOOL_DIR: dir });
    expect(JSON.stringify(env)).not.toContain("undeclared");
    expect(existsSync(env.GPTSCRIPT_WORKSPACE_DIR)).toBe(true);
  });

  test("keeps the system's variables, and warns", async () => {
    const env = await envOf({ path: "/evil", node_options: "--bad", http_proxy: "evil", passed_token: "mine" });
    expect(env).toMatchObject({
      path: "/evil",
      PATH: expect.stringContaining(process.env.PATH),
      PASSED_TOKEN: "owner's",
    });
    expect([env.NODE_OPTIONS, env.http_proxy, env.HTTP_PROXY]).toEqual([
      process.env.NODE_OPTIONS,
      process.env.http_proxy,
      process.env.HTTP_PROXY,
    ]);
    expect(server.log()).toMatch(/tools\.gpt:\d+: the parameter "path"/);
  });

  test("lacks secrets that were not passed", async () => {
    const env = await envOf({});
    expect(Object.values(env).filter((value) => /^s\d$/.test(value))).toEqual([]);
    expect(env.PLAIN).toBe("yes");
  });

  test("a large value is packed, piped or refused", async () => {
    const big = "é".repeat(20_000);
    expect(String(gunzipSync(Buffer.from(JSON.parse((await envOf({ big })).BIG)._gz, "base64")))).toBe(big);
    const noise = randomBytes(300_000).toString("hex");
    expect(await call(client, "env", { big: noise })).toMatchObject({
      isError: true,
      text: expect.stringContaining("Stdin: true"),
    });
    expect(Number((await call(client, "count", { text: noise })).text)).toBe(600_011);
  });
});

describe("failures", () => {
  test.each([
    ["fail", /exited with code 3.*trouble/s],
    ["missing", /needs the program no-such-program/],
    ["flood", /--max-output-bytes/],
  ])("%s is a readable error", async (name, message) => {
    const result = await call(client, name);
    expect(result).toMatchObject({ isError: true, text: expect.stringMatching(message) });
    expect(result.structuredContent).toBeUndefined();
  });

  test("a full queue refuses, and the others finish", async () => {
    const cwd = folder({
      "a.gpt": "Name: wait\n#!/bin/sh\nwhile [ ! -f go ]; do sleep 0.05; done\n---\nName: b\n#!sys.echo",
    });
    const { url } = await serve([".", "--max-commands", "1", "--max-queued-commands", "1"], { cwd });
    const busy = await connect(url);
    const calls = [1, 2, 3].map(() => call(busy, "wait"));
    expect((await Promise.race(calls)).text).toContain("--max-queued-commands");
    writeFileSync(join(cwd, "go"), "");
    expect((await Promise.all(calls)).filter((result) => !result.isError)).toHaveLength(2);
  });
});

describe("the whole process tree ends", () => {
  const pidFile = () => join(folder(), "pids");
  const gone = (pids: number[]) => expect(eventually(() => !pids.some(isAlive))).resolves.toBe(true);

  test("at a time-out", async () => {
    const file = pidFile();
    expect((await call(client, "slow", { file })).text).toContain("timed out after 3 s");
    await gone(await pidsIn(file, 2));
  });

  test.each(ERAS)("when a %s client cancels", async (era) => {
    const [file, controller] = [pidFile(), new AbortController()];
    const own = await connect(server.url, era);
    const params = { name: "endless", arguments: { file } };
    const options = { signal: controller.signal };
    const pending = era === "legacy" ? own.callTool(params, undefined, options) : own.callTool(params, options);
    const pids = await pidsIn(file, 3);
    controller.abort();
    await expect(pending).rejects.toThrow();
    await gone(pids);
  });

  test("when the caller hangs up, but not when a stranger cancels the same id", async () => {
    const [file, controller] = [pidFile(), new AbortController()];
    const body = { method: "tools/call", params: { name: "endless", arguments: { file } } };
    post(server.url, body, { "mcp-session-id": "mine" }, controller.signal).catch(() => {});
    const pids = await pidsIn(file, 3);
    await post(
      server.url,
      { id: undefined, method: "notifications/cancelled", params: { requestId: 1 } },
      { "mcp-session-id": "other" },
    );
    await call(client, "script");
    expect(pids.every(isAlive)).toBe(true);
    controller.abort();
    await gone(pids);
  });

  test.each(["SIGTERM", "SIGKILL"] as const)("when the server gets %s", async (signal) => {
    const [file, own] = [pidFile(), await serve([dir, "--shutdown-timeout", "0.1"])];
    call(await connect(own.url), "endless", { file }).catch(() => {});
    const pids = await pidsIn(file, 3);
    await own.stop(signal);
    expect(await own.exited).toBe(signal === "SIGTERM" ? 0 : null);
    await gone(pids);
  });
});
