import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Client as ModernClient, StreamableHTTPClientTransport as ModernTransport } from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { call, connect, serve } from "../../support/serve.js";

const good = new Set<string>();
const api = await mockApi(({ url, headers }, response) => {
  const key = String(headers["x-key"] ?? headers.authorization ?? url.split("key=")[1]);
  const isGood = url === "/open" || good.has(key);
  sendJson(response, isGood ? { ok: true } : { rejected: key }, isGood ? 200 : 401);
});
const grants: URLSearchParams[] = [];
let challenge = "";
const issuer = await mockApi(({ url, text }, response) => {
  const { pathname, searchParams } = new URL(url, "http://localhost");
  if (pathname === "/authorize") {
    challenge = searchParams.get("code_challenge") ?? "";
    const location = `${searchParams.get("redirect_uri")}?code=c&state=${searchParams.get("state")}`;
    return response.writeHead(302, { location }).end();
  }
  const form = new URLSearchParams(text);
  const hash = createHash("sha256").update(form.get("code_verifier") ?? "");
  if (hash.digest("base64url") !== challenge && form.get("refresh_token") !== `refresh-${grants.length}`) {
    return sendJson(response, { error: "invalid_grant" }, 400);
  }
  const count = grants.push(form);
  good.add(`Bearer access-${count}`);
  sendJson(response, { access_token: `access-${count}`, refresh_token: `refresh-${count}`, expires_in: 600 });
});
afterAll(() => Promise.all([api.close(), issuer.close()]));

const keys = ["key", "old", "new", "late", "open"];
const flow = { authorizationUrl: `${issuer.url}/authorize`, tokenUrl: `${issuer.url}/token`, scopes: {} };
const dir = folder({
  "api.json": JSON.stringify({
    openapi: "3.0.0",
    info: { title: "Keys", version: "1" },
    servers: [{ url: api.url }],
    paths: Object.fromEntries(
      [...keys, "oauth"].map((id) => [`/${id}`, { get: { operationId: id, security: [{ [id]: [] }], responses: {} } }]),
    ),
    components: {
      securitySchemes: {
        ...Object.fromEntries(keys.map((id) => [id, { type: "apiKey", in: "header", name: "x-key" }])),
        oauth: { type: "oauth2", flows: { authorizationCode: flow } },
      },
    },
  }),
  "tools.gpt": `Name: hook
Credentials: login as hook-key

#!${api.url}/hook?key=\${KEY}
---
Name: login

#!/bin/sh
gptscript sys.prompt '{"message":"<b>Who</b>","fields":"name"}' >/dev/null || exit
echo "{\\"env\\": $(gptscript sys.prompt '{"fields":"KEY","sensitive":"true"}')}"`,
});
const data = folder();
const env = { GPTSCRIPT_127_0_0_1_OAUTH_CLIENT_ID: "app" };
const server = await serve(["api.json", "tools.gpt", "--data-dir", data], { cwd: dir, env });
const client = await connect(server.url);

const linkOf = async (tool: string, from = client) => {
  const { text } = await call(from, tool);
  expect(text).toMatch(/\/secret\/[\w-]{43}$/);
  return text.split("\n").at(-1) as string;
};
const enter = async (link: string, values: Record<string, string>) =>
  (await fetch(link, { method: "POST", body: new URLSearchParams(values) })).status;
const OK = '{"ok":true}';

test("a call without its key is tried first", async () => {
  expect((await call(client, "open")).text).toBe(OK);
});

test("a link survives previews and bad forms, works once, and comes again for a rejected key", async () => {
  good.add("marker-right");
  const link = await linkOf("key");
  expect(await (await fetch(link)).text()).toContain(`<b>key</b> asks, in order to call <b>${api.url}</b>`);
  expect(await enter(link, { TOKEN: " " })).toBe(400);
  const statuses = await Promise.all([1, 2].map(() => enter(link, { TOKEN: "marker-wrong" })));
  expect(statuses.sort()).toEqual([200, 410]);
  expect((await call(client, "key")).text).toContain('{"rejected":"[hidden]"}');
  await enter(await linkOf("key"), { TOKEN: "marker-right" });
  expect((await call(client, "key")).text).toBe(OK);

  const files = readdirSync(data, { withFileTypes: true }).filter((entry) => entry.isFile());
  const kept = server.log() + files.map(({ name }) => readFileSync(join(data, name), "latin1")).join();
  expect(kept).toContain("secret-link");
  for (const secret of ["marker-", link.slice(-43)]) expect(kept).not.toContain(secret);
});

test("a link expires", async () => {
  const brief = await serve(["api.json", "--data-dir", folder(), "--secret-link-expiry", "1"], { cwd: dir });
  const link = await linkOf("key", await connect(brief.url));
  await eventually(async () => (await fetch(link)).status === 410);
  expect(await enter(link, { TOKEN: "late" })).toBe(410);
});

test("a credential command asks its questions by link, and its credential can be replaced and forgotten", async () => {
  good.add("hook-right");
  const first = await linkOf("hook");
  expect(await (await fetch(first)).text()).toContain("&#60;b&#62;Who");
  await enter(first, { name: "me" });
  await enter(await linkOf("hook"), { KEY: "hook-wrong" });
  await enter(await linkOf("hook"), { KEY: "hook-right" });
  expect((await call(client, "hook")).text).toBe(OK);
  expect((await call(client, "gptserve_credential_forget", { name: "hook-key" })).text).toBe('Forgot "hook-key".');
  expect(await (await fetch(await linkOf("hook"))).text()).toContain("Who");
}, 60_000);

const info = { name: "test", version: "1" };
const capabilities = { elicitation: { url: {} } };

test("a 2025 client that takes URLs gets the link as an elicitation", async () => {
  const old = new Client(info, { capabilities });
  await old.connect(new StreamableHTTPClientTransport(new URL(server.url)));
  onTestFinished(() => old.close());
  const error = await call(old, "old").catch((thrown) => thrown);
  expect(error.code).toBe(-32042);
  good.add("old-key");
  await enter(error.data.elicitations[0].url, { TOKEN: "old-key" });
  expect((await call(old, "old")).text).toBe(OK);
});

test("a 2026 client's call waits for the page, and gets text if the user declines", async () => {
  const modern = new ModernClient(info, { capabilities, versionNegotiation: { mode: { pin: "2026-07-28" } } });
  modern.setRequestHandler("elicitation/create", ({ params }) => {
    if (params.mode !== "url" || params.message.includes("/late")) return { action: "decline" };
    setTimeout(() => enter(params.url, { TOKEN: "new-key" }), 400);
    return { action: "accept" };
  });
  await modern.connect(new ModernTransport(new URL(server.url)));
  onTestFinished(() => modern.close());
  good.add("new-key");
  expect((await call(modern as unknown as Client, "new")).text).toBe(OK);
  await linkOf("late", modern as unknown as Client);
});

test("an authorization code scheme signs in, refreshes once for parallel calls, and asks again when revoked", async () => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(await linkOf("oauth"));
  await page.getByRole("button", { name: "Sign in at" }).click();
  await page.getByRole("heading", { name: "Saved", exact: true }).waitFor();
  expect((await fetch(page.url())).status).toBe(400);
  expect((await call(client, "oauth")).text).toBe(OK);

  good.delete("Bearer access-1");
  const results = await Promise.all([1, 2, 3, 4].map(() => call(client, "oauth")));
  expect(results.map(({ text }) => text)).toEqual([OK, OK, OK, OK]);
  expect(grants.map((form) => form.get("grant_type"))).toEqual(["authorization_code", "refresh_token"]);

  good.delete("Bearer access-2");
  grants.length = 0;
  await linkOf("oauth");
}, 60_000);
