import { once } from "node:events";
import express from "express";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { createServer } from "../../../dist/bundle/index.js";
import { launchBrowser } from "../../support/browser.js";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { mockApi } from "../../support/mock-api.js";
import { rawRequest } from "../../support/raw-http.js";
import { serve } from "../../support/serve.js";

const dir = folder({ "a.gpt": "#!sys.echo\nhi" });
const site = await mockApi((_request, response) => response.writeHead(200, { "content-type": "text/html" }).end("<p>"));
afterAll(() => site.close());

async function expectStatus(url: string, status: number, origins: string[]) {
  for (const origin of origins) expect([origin, (await rawRequest(url, { origin })).status]).toEqual([origin, status]);
}

const claude = ["https://claude.ai", "https://claude.com", `https://${"0f".repeat(16)}.claudemcpcontent.com`];

test("Claude's origins are admitted with a public URL, and their look-alikes are not", async () => {
  const { url } = await serve([dir, "--public-url", "https://app.example"]);
  await expectStatus(url, 200, claude);
  await expectStatus(url, 403, [
    "http://claude.ai",
    "https://claude.ai.example",
    "https://notclaudemcpcontent.com",
    "https://a.claudemcpcontent.com.example",
    "https://a.example/.claudemcpcontent.com",
  ]);
});

test("--allow-origin admits what it names, as browsers write it, and leaves the playground closed", async () => {
  const flags = ["--allow-origin", "HTTPS://Chat.Example:443/", "--allow-origin", "https://*.preview.example"];
  const server = await serve([dir, ...flags], { command: "dev" });
  const origin = "https://chat.example";
  await expectStatus(server.url, 200, [origin, "https://a.b.preview.example"]);
  await expectStatus(server.url, 403, ["http://chat.example", `${origin}:8443`, "https://preview.example", ...claude]);
  expect((await rawRequest(server.url, { origin: "https://other.example" })).text).toContain("--allow-origin");
  await expectStatus(`${server.origin}/playground/mcp`, 403, [origin]);
  expect((await rawRequest(`${server.origin}/playground/mcp`)).status).toBe(200);
}, 120_000);

test.each(["*", "https://chat.example/page", "wss://chat.example"])("--allow-origin %s is an error", async (value) => {
  const { code, stderr } = await cli(["serve", dir, "--port", "0", "--allow-origin", value]);
  expect(code).not.toBe(0);
  expect(stderr).toMatch(/--allow-origin must be .*origin/);
});

test("in a browser, only a page on an allowed origin can call a mounted router", async () => {
  // Browsers take every name under .localhost for loopback, and our guard does not.
  const [allowed, other] = ["chat", "other"].map((name) => `http://${name}.localhost:${site.port}`);
  const server = createServer({ allowOrigin: [allowed], dataDir: folder() }).tool({ name: "ping" }, () => "pong");
  const http = express().use("/ai", server.router()).listen(0, "127.0.0.1");
  await once(http, "listening");
  const browser = await launchBrowser();
  onTestFinished(async () => void (await Promise.all([browser.close(), server.close(), http.close()])));
  const page = await browser.newPage();
  const callFrom = async (origin: string) => {
    await page.goto(origin);
    return page.evaluate(async (url) => {
      const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
      const send = (method, params, more = {}) =>
        fetch(url, {
          method: "POST",
          headers: { ...headers, ...more },
          body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
        });
      const protocolVersion = "2025-11-25";
      const opened = await send("initialize", {
        protocolVersion,
        capabilities: {},
        clientInfo: { name: "page", version: "1" },
      });
      const session = opened.headers.get("mcp-session-id");
      const reply = await send(
        "tools/call",
        { name: "ping" },
        { "mcp-session-id": session, "mcp-protocol-version": protocolVersion },
      );
      return { session, text: await reply.text() };
    }, `http://127.0.0.1:${http.address().port}/ai/mcp`);
  };
  expect(await callFrom(allowed)).toEqual({ session: expect.any(String), text: expect.stringContaining("pong") });
  await expect(callFrom(other)).rejects.toThrow("Failed to fetch");
}, 120_000);
