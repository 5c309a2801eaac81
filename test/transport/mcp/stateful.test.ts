import { setTimeout as sleep } from "node:timers/promises";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { expect, onTestFinished, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { call, connect, ERAS, post } from "../../support/serve.js";
import { conformanceApp } from "./fixtures/conformance-app.js";

async function start(settings = {}) {
  const { url, close } = await conformanceApp({ stateful: true, shutdownTimeout: 0.1, ...settings }).listen(0);
  onTestFinished(close);
  return url;
}

const clientInfo = { name: "test", version: "1" };
const rpc = (method: string, params = {}) => ({ jsonrpc: "2.0", id: 1, method, params });
const INITIALIZE = rpc("initialize", { protocolVersion: "2025-11-25", capabilities: {}, clientInfo });
const accept = "application/json, text/event-stream";

test.each(ERAS)("a %s client is asked twice, asked to sample, and told of changes", async (era) => {
  const versionNegotiation = era === "modern" ? { mode: { pin: "2026-07-28" } } : undefined;
  const client = new Client(clientInfo, {
    capabilities: { elicitation: { form: {} }, sampling: {} },
    versionNegotiation,
  });
  let answer: Record<string, string> = { name: "Ada", color: "red" };
  const heard: string[] = [];
  client.setRequestHandler("elicitation/create", () => ({ action: "accept", content: answer }));
  client.setRequestHandler("sampling/createMessage", () => ({
    role: "assistant",
    model: "m",
    content: { type: "text", text: "Paris" },
  }));
  client.fallbackNotificationHandler = async ({ method }) => void heard.push(method);
  await client.connect(new StreamableHTTPClientTransport(new URL(await start())));
  onTestFinished(() => client.close());
  const said = async (name: string, args = {}) => JSON.stringify(await call(client, name, args));
  expect((await said("test_input_required_result_multi_round")).match(/action=accept/g)?.length).toBeGreaterThan(1);
  expect(await said("test_sampling", { prompt: "?" })).toContain("LLM response: Paris");
  answer = {};
  expect(await said("test_streaming_elicitation")).toContain("does not fit the question");
  const uri = "test://watched-resource";
  if (era === "modern") await client.listen({ toolsListChanged: true, resourceSubscriptions: [uri] });
  else await client.subscribeResource({ uri });
  await said("touch_watched_resource");
  await said("test_trigger_tool_change");
  await eventually(() => heard.includes("notifications/tools/list_changed"), 5);
  expect(heard).toContain("notifications/resources/updated");
});

test("without sessions, a question fails and names the flag", async () => {
  const client = await connect(await start({ stateful: false }));
  expect(JSON.stringify(await call(client, "test_streaming_elicitation"))).toContain("--stateful");
});

test("sessions are capped, expire and can be ended, and a request needs none", async () => {
  const url = await start({ maxSessions: 1, sessionIdleTimeout: 1 });
  const open = async () => ({
    accept,
    "mcp-session-id": String((await post(url, INITIALIZE, { accept })).headers.get("mcp-session-id")),
  });
  const first = await open();
  const refused = await post(url, INITIALIZE, { accept });
  expect([refused.status, await refused.text()]).toEqual([429, expect.stringContaining("--max-sessions")]);
  expect((await post(url, rpc("tools/list"))).status).toBe(200);
  await sleep(1500);
  expect((await post(url, rpc("ping"), first)).status).toBe(404);
  const second = await open();
  expect((await fetch(url, { method: "DELETE", headers: second })).status).toBe(200);
  expect((await post(url, rpc("ping"), second)).status).toBe(404);
});
