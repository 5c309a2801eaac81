// Each route's status, content type, key headers and JSON keys.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import express from "express";
import { expect, onTestFinished, test } from "vitest";
import { eventually, startCli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { addUser, authorize, authorizeUrl, REDIRECT, register } from "../support/oauth.js";
import { serve } from "../support/serve.js";
import { expectRecorded, readRecorded } from "./compare.js";
import { rpc } from "./wire.js";

const APP = {
  "a.gpt": `Name: slow
Metadata: background: true

#!/bin/sh
printf rye > "$GPTSCRIPT_WORKSPACE_DIR/a.txt"
---
Name: keyed
Credential: github.com/gptscript-ai/credential as weather with WEATHER_KEY as env and key as field

#!/bin/sh
true
---
Name: logo
Metadata: widget: logo

#!sys.echo {}
`,
  "widgets/logo/widget.tsx": "export default () => <p>logo</p>;",
  "public/a.txt": "public",
  "notes/a.md": "The bakery opens at seven.",
  "gptserve.yaml": "knowledge: ./notes\n",
};
const HEADERS = `allow cache-control www-authenticate access-control-allow-origin x-content-type-options x-frame-options
  referrer-policy content-disposition accept-ranges`.split(/\s+/);
const LIST = { jsonrpc: "2.0", id: 1, method: "ping" };
const releaseRoutes = readRecorded("release-names").routes;

function shapeOf(value: unknown, depth = 4): unknown {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  if (Array.isArray(value)) return depth ? value.slice(0, 1).map((item) => shapeOf(item, depth - 1)) : "array";
  if (!depth) return "object";
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shapeOf(item, depth - 1)]));
}

/** Requests routes below `base`, and keeps in `found` how each answered. */
function prober(base: string) {
  const found = {};
  /** `route` is a method, a path and perhaps a remark. */
  async function probe(route: string, { url = "", json, form, headers = {} } = {}) {
    const [method, path] = route.split(" ");
    const response = await fetch(url || base + path, {
      method,
      redirect: "manual",
      headers: {
        accept: "application/json, text/event-stream",
        ...(json && { "content-type": "application/json" }),
        ...headers,
      },
      body: json ? JSON.stringify(json) : form && new URLSearchParams(form),
    });
    const type = response.headers.get("content-type")?.split(";")[0] ?? null;
    const text = type === "text/event-stream" ? await response.body?.cancel() : await response.text();
    const body = type === "application/json" && text ? JSON.parse(text) : undefined;
    expect(response.status, `${route}: ${text}`).not.toBe(500);
    const sent = HEADERS.filter((name) => response.headers.has(name));
    found[route] = {
      status: response.status,
      type,
      ...Object.fromEntries(
        sent.map((name) => [name, response.headers.get(name)?.replace(/http:\/\/127\.0\.0\.1:\d+/g, "<origin>")]),
      ),
      ...(response.headers.has("content-security-policy") && { "content-security-policy": true }),
      // A route's own 404 must not pass for that of a route that is gone.
      ...(response.status === 404 && { routed: !/The MCP endpoint is|Add \/docs|Cannot [A-Z]+ /.test(text ?? "") }),
      json: body && shapeOf(body),
    };
    return body;
  }
  return { found, probe };
}

/** The routes that every way of serving has. `endpoint` may end in a secret. */
async function common(endpoint: string, headers = {}) {
  const [base, suffix] = endpoint.split(/\/mcp(?=\/|$)/);
  const { found, probe } = prober(base);
  for (const route of [
    ...releaseRoutes["dev --auth none"],
    ...releaseRoutes["serve --auth oauth"],
    "GET /readyz",
    "GET /mcp",
    "GET /.well-known/oauth-protected-resource/sse",
    "GET /no-such-route",
  ])
    await probe(route);
  const admitted = (route: string, path: string, more = {}) =>
    probe(`${route} admitted`, { url: base + path + suffix, headers, ...more });
  await admitted("POST /mcp", "/mcp", { json: LIST });
  for (const method of ["GET", "DELETE"]) await admitted(`${method} /mcp`, "/mcp");
  await admitted("GET /sse", "/sse");
  await admitted("POST /messages", "/messages", { json: LIST });
  await admitted("OPTIONS /mcp", "/mcp", {
    headers: { origin: "https://chatgpt.com", "access-control-request-method": "POST" },
  });
  await admitted("POST /mcp from another origin,", "/mcp", {
    json: LIST,
    headers: { ...headers, origin: "https://other.example" },
  });

  const ask = async (method: string, params = {}) =>
    (await rpc(endpoint, "2025-11-25", method, params, headers)).result;
  const call = (name: string, args = {}) => ask("tools/call", { name, arguments: args });
  const linkIn = (reply: unknown, start: string) => {
    const path = new RegExp(`/${start}/[\\w./%?=&~-]*[\\w/-]`).exec(JSON.stringify(reply))?.[0];
    if (!path) throw new Error(`no link to /${start} in ${JSON.stringify(reply).slice(0, 2000)}`);
    return base + path;
  };
  const { runId } = (await call("slow")).structuredContent;
  const run = await eventually(async () => {
    const { structuredContent } = await call("gptserve_run_status", { runId });
    return structuredContent.status === "succeeded" && structuredContent;
  });
  await admitted("GET /runs/:id/events", `/runs/${runId}/events`);
  await probe("GET /files/:id/:path", { url: run.files[0].url });
  await probe("GET /sources/:dataset/:id/:name", { url: linkIn(await call("search", { query: "bakery" }), "sources") });
  const { uri } = (await ask("resources/list")).resources.find((one) => one.uri.includes("logo"));
  const publicFolder = linkIn(await ask("resources/read", { uri }), "public").replace(/\/$/, "");
  await probe("GET /public/:key/:path", { url: `${publicFolder}/a.txt` });
  const url = linkIn(await call("keyed"), "secret");
  await probe("GET /secret/:token", { url });
  await probe("POST /secret/:token", { url, form: { key: "k" } });
  return { found, probe, runId };
}

test("under dev", async () => {
  // `dev` writes tool types into the widgets folder of the place where it runs.
  const server = await serve([".", "--data-dir", folder()], { command: "dev", cwd: folder(APP) });
  const { found, probe, runId } = await common(server.url);
  const headers = { origin: server.origin, "sec-fetch-site": "same-origin" };
  await probe("POST /playground/mcp", { json: LIST, headers });
  await probe("POST /playground/chat", { json: {}, headers });
  for (const path of ["events", "runs"]) await probe(`GET /playground/${path}`, { headers });
  const run = `${server.origin}/playground/runs/${runId}`;
  await probe("GET /playground/runs/:id/events", { url: `${run}/events`, headers });
  await probe("POST /playground/runs/:id/cancel", { url: `${run}/cancel`, json: {}, headers });
  expectRecorded("routes-dev", found);
});

test("under --auth link", async () => {
  const server = await serve([folder(APP), "--data-dir", folder(), "--auth", "link"]);
  expectRecorded("routes-link", (await common(server.url)).found);
});

test("under --auth oauth", async () => {
  const dataDir = folder();
  const account = await addUser(dataDir, "reader");
  const server = await serve([folder(APP), "--data-dir", dataDir, "--auth", "oauth"]);
  const { found, probe } = prober(server.origin);
  await probe("POST /oauth/register a client", { json: { redirect_uris: [REDIRECT] } });
  const { client_id } = await register(server);
  await probe("GET /oauth/authorize the form", { url: authorizeUrl(server, { client_id }).url });
  const first = await probe("POST /oauth/token a code", { form: await authorize(server, account, client_id) });
  const form = { grant_type: "refresh_token", client_id, refresh_token: first.refresh_token };
  const tokens = await probe("POST /oauth/token a refresh token", { form });
  const shared = await common(server.url, { authorization: `Bearer ${tokens.access_token}` });
  await probe("POST /oauth/revoke a token", { form: { client_id, token: tokens.refresh_token } });
  expectRecorded("routes-oauth", { ...shared.found, ...found });
});

test("on a mounted router", async () => {
  const { exports } = JSON.parse(readFileSync(join(repoRoot, "package.json"), "utf8"));
  const { createServer } = await import(join(repoRoot, exports["."].default));
  const dir = folder(APP);
  const server = createServer({ sources: [dir], knowledge: [join(dir, "notes")], dataDir: folder() });
  const router = server.router();
  const listener = express().use("/app", router).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().finally(() => listener.close()));
  await once(listener, "listening");
  const { path } = await router.ready;
  expectRecorded("routes-mounted", (await common(`http://127.0.0.1:${listener.address().port}/app${path}`)).found);
});

test("of the knowledge server", async () => {
  const { child, printed } = startCli(["knowledge", "server", "--port", "0"], { env: { GPTSERVE_DATA_DIR: folder() } });
  onTestFinished(() => void child.kill());
  const url = await eventually(() => /(http:\S+)\/v1/.exec(printed.stdout + printed.stderr)?.[1]);
  const { found, probe } = prober(url);
  for (const route of ["GET /healthz", "GET /v1/docs", "GET /no-such-route", "GET /v1/datasets/nothing"])
    await probe(route);
  const { paths } = await (await fetch(`${url}/v1/openapi.json`)).json();
  const listed = Object.entries(paths).flatMap(([path, item]) => Object.keys(item).map((verb) => `${verb} ${path}`));
  expect(listed).toEqual(expect.arrayContaining(releaseRoutes["knowledge server"]));
  await probe("POST /v1/datasets/create", { json: { id: "a" } });
  await probe("POST /v1/datasets/a/ingest nothing", { json: {} });
  await probe("POST /v1/datasets/a/ingest", { json: { filename: "a.md", content: btoa("Opens at seven.") } });
  await probe("POST /v1/datasets/a/retrieve", { json: { prompt: "seven" } });
  await probe("GET /v1/datasets");
  const { files } = await probe("GET /v1/datasets/a");
  await probe("DELETE /v1/datasets/a/files/:id", { url: `${url}/v1/datasets/a/files/${files[0].id}` });
  await probe("DELETE /v1/datasets/a");
  expectRecorded("routes-knowledge", found);
});
