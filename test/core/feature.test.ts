import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cli, eventually, startCli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { startPostgres } from "../support/postgres.js";
import { call, connect, serve } from "../support/serve.js";

const fixture = (name: string) => join(import.meta.dirname, "fixtures", name);
const bin = fixture("gptserve-with-greeting.mjs");
const postgres = await startPostgres();

/** The text that a background tool ends with. */
async function outcome(url: string, name: string, args = {}) {
  const client = await connect(url);
  const { runId } = (await call(client, name, args)).structuredContent;
  const { structuredContent } = await call(client, "gptserve_run_status", { runId, waitSeconds: 45 });
  return structuredContent.result.content[0].text;
}

async function startWorker(args: string[], options = {}) {
  const worker = startCli(["worker", ...args], options);
  onTestFinished(() => void worker.child.kill());
  await eventually(() => worker.printed.stdout.includes("Working on"), 90);
}

const json = async (url: string) => (await fetch(url)).json();

test("a feature in one file works under serve, and its route is behind the secret link", async () => {
  const { url, origin } = await serve([folder(), "--auth", "link"], { bin });
  expect(await outcome(url, "greet", { who: "ann" })).toBe("Hello, ANN, from a serve");
  expect(await json(url.replace("/mcp/", "/last-greeted/"))).toEqual({ who: "ANN" });
  expect((await fetch(`${origin}/last-greeted`)).status).toBe(404);
});

test("a page's route says which methods it takes", async () => {
  const { origin } = await serve([folder(), "--auth", "oauth"], { bin });
  const { status, headers } = await fetch(`${origin}/.well-known/oauth-protected-resource`, { method: "OPTIONS" });
  expect([status, headers.get("allow")]).toEqual([200, "GET, HEAD"]);
});

test("it works on a worker", async () => {
  const flags = [folder(), "--database-url", await postgres.newDatabase()];
  const [{ url, origin }] = await Promise.all([serve([...flags, "--no-worker"], { bin }), startWorker(flags, { bin })]);
  expect(await outcome(url, "greet", { who: "bo" })).toBe("Hello, BO, from a worker");
  expect(await json(`${origin}/last-greeted`)).toEqual({ who: "BO" });
});

test("it works on a mounted router, which leaves other paths to its host", async () => {
  const { url, origin } = await serve([], { bin: fixture("mounted-with-greeting.mjs"), cwd: folder() });
  expect(await outcome(url, "greet", { who: "cy" })).toBe("Hello, CY, from a serve");
  expect(await json(`${origin}/app/last-greeted`)).toEqual({ who: "CY" });
  for (const path of ["healthz", "MCP", "mcp/status", "files/a/b.txt", "files/%zz/x", "public/logo/a.png"]) {
    expect(await json(`${origin}/app/${path}`), path).toEqual({ whose: "the host's" });
  }
});

test("a handler that calls our own tools gets what a direct call gives, on a worker too", async () => {
  const app = folder({
    "docs/leave.md": "# Leave\n\nEveryone has thirty days of leave.",
    "keyed.gpt":
      "Name: keyed\nCredential: github.com/gptscript-ai/credential as weather with K as env\n\n#!/bin/sh\ntrue",
    "app.mjs": `import { createServer } from "gptserve";
      const relay = async ({ tool, args }, context) => {
        const { content, structuredContent } = await context.call(tool, args);
        return { content: [...content], structuredContent };
      };
      const schema = { type: "object" };
      export default createServer()
        .tool({ name: "relay", schema }, relay)
        .tool({ name: "relay_later", schema, background: true }, relay);`,
  });
  const store = ["--database-url", await postgres.newDatabase()];
  const env = { GPTSERVE_SECRET_KEY: "a-key-for-this-test-alone" };
  const flags = [join(app, "app.mjs"), join(app, "keyed.gpt"), "--knowledge", join(app, "docs"), ...store];
  expect(await cli(["credential", "set", "weather", "K", ...store], { env, stdin: "sunny" })).toMatchObject({
    code: 0,
  });
  const [{ url }] = await Promise.all([serve([...flags, "--no-worker"], { env }), startWorker(flags, { env })]);
  const client = await connect(url);
  for (const [tool, args, expected] of [
    ["gptserve_run_status", { runId: "run_none" }, "there is no such run"],
    ["gptserve_credential_forget", {}, '"weather"'],
    ["search", { query: "leave" }, "thirty days"],
    ["fetch", { id: "none" }, "there is no passage"],
  ]) {
    const direct = await call(client, tool, args);
    expect(direct.text).toContain(expected);
    const relayed = await call(client, "relay", { tool, args });
    expect([relayed.text, relayed.structuredContent], tool).toEqual([direct.text, direct.structuredContent]);
    expect(await outcome(url, "relay_later", { tool, args }), tool).toContain(expected);
  }
});
