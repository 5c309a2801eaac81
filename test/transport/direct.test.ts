// Our own dispatch against the SDKs: the same request goes to both, and the answers must be the same.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { LoggingLevelSchema, SUPPORTED_PROTOCOL_VERSIONS } from "@modelcontextprotocol/sdk/types.js";
import fc from "fast-check";
import { Client } from "undici";
import { expect, onTestFinished, test } from "vitest";
import { type App, callerFor, createApp, type Parts } from "../../server/core/index.js";
import { resolveSettings } from "../../server/features/settings.js";
import { InputNeeded } from "../../server/runtime/index.js";
import { readJsonBody } from "../../server/transport/http/index.js";
import { ActiveRequests } from "../../server/transport/mcp/active-requests.js";
import { DirectAdapter } from "../../server/transport/mcp/direct.js";
import { createSdkEndpoint } from "../../server/transport/mcp/endpoint.js";
import type { Adapter } from "../../server/transport/mcp/exchange.js";
import { LEGACY_REVISIONS, LOG_LEVELS } from "../../server/transport/mcp/revisions.js";
import { folder } from "../support/files.js";
import { call, connect, ERAS, serve } from "../support/serve.js";
import { behaviours, compose, requests, type Sent, singleFlaws, toText } from "./requests.js";

type Behaviour = typeof behaviours extends fc.Arbitrary<infer Value> ? Value : never;

const TOOLS =
  "Name: act\nDescription: Does as told\n\n#!sys.echo\n---\nName: plain\nDescription: Sagt „hi“\n\n#!sys.echo hi\n";
const QUIET: Behaviour = { logs: [], progress: undefined, ending: "returns", result: { content: [] } };

/** Serves one adapter on loopback, and returns the way to send it a request. */
async function listening(app: App, adapter: Adapter) {
  const server = createServer(async (request, response) => {
    const read = await readJsonBody(request, app.settings);
    if ("status" in read) response.writeHead(read.status).end();
    else await adapter.handle({ request, response, body: read.body, caller: callerFor({ user: "u" }, app.settings) });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = new Client(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  onTestFinished(async () => void (await Promise.all([client.destroy(), adapter.close(), server.close()])));
  return async (sent: Sent) => {
    const { statusCode, headers, body } = await client.request({
      path: "/mcp",
      method: "POST",
      headers: sent.headers as Record<string, string>,
      body: toText(sent.body),
    });
    const text = await body.text();
    const session = headers["mcp-session-id"]?.toString().replace(/^[\da-f-]{36}/, "random");
    // The order of an object's keys is the only freedom.
    const lines = text
      .split("\n")
      .map((line) =>
        line.split(/(?<=^(?:data: )?)(?=[[{])/).map((part) => (/^[[{]/.test(part) ? JSON.parse(part) : part)),
      );
    return { statusCode, headers: { ...headers, date: undefined, "mcp-session-id": session }, lines };
  };
}

async function bothPaths({ logging = true } = {}) {
  let behaviour = QUIET;
  let seen: unknown[] = [];
  const parts: Parts = {
    capabilities: logging ? { logging: {} } : {},
    catalog(draft) {
      // Its arguments then reach us unchecked.
      for (const entry of draft.entries.values()) if (entry.definition.name === "act") entry.yields = "turn";
    },
    around: ({ definition }) =>
      definition.name !== "act"
        ? undefined
        : async ({ args, peer }) => {
            seen.push(Object.entries(args));
            for (const level of behaviour.logs) peer?.log(level, { at: level });
            if (behaviour.progress !== undefined) peer?.progress(behaviour.progress, 9);
            if (behaviour.ending === "throws") throw new Error("it broke");
            if (behaviour.ending === "needs a link")
              throw new InputNeeded("Sign in", { id: "i", url: "https://example.com/i" });
            if (behaviour.ending === "elicits")
              await peer?.elicit({ message: "Who?", requestedSchema: { type: "object", properties: {} } });
            if (behaviour.ending === "samples") await peer?.sample({ messages: [], maxTokens: 1 });
            return behaviour.result as never;
          },
    resources: {
      list: () => [{ uri: "test://a", name: "a" }],
      async read(uri) {
        if (uri === "test://broken") throw Object.assign(new Error("unreadable"), { code: -32002, data: [1] });
        return uri === "test://a" ? [{ uri, text: "ä" }] : undefined;
      },
    },
  };
  const identity = logging
    ? "name: shop\ntitle: The Shop\ndescription: Sells\ninstructions: Ask first\n"
    : "name: shop\n";
  const dir = folder({ "main.gpt": TOOLS, "gptserve.yaml": identity });
  const settings = await resolveSettings([dir], { dataDir: folder() });
  const log = { info() {}, warn() {}, error() {} };
  const app = await createApp(settings, [{ name: "test", setup: () => parts }], { mode: "serve", log });
  onTestFinished(() => app.close());
  await app.load();

  const count = { all: 0, bySdk: 0 };
  const active = new ActiveRequests();
  const fallback = createSdkEndpoint(app, active);
  const counted: Adapter = {
    handle(exchange) {
      count.bySdk++;
      return fallback.handle(exchange);
    },
    close: fallback.close,
  };
  const ours = await listening(app, new DirectAdapter(app, active, counted));
  const theirs = await listening(app, createSdkEndpoint(app, new ActiveRequests()));
  const observed = async (send: typeof ours, sent: Sent) => {
    seen = [];
    return { ...(await send(sent)), seen };
  };
  async function answers(sent: Sent, next: Behaviour) {
    behaviour = next;
    count.all++;
    return [await observed(ours, sent), await observed(theirs, sent)] as const;
  }
  async function compare(sent: Sent, next = QUIET) {
    const [direct, bySdk] = await answers(sent, next);
    expect(direct, JSON.stringify(sent)).toEqual(bySdk);
  }
  return { app, ours, answers, compare, directShare: () => 1 - count.bySdk / count.all };
}

const VERSIONS = { 2025: ["2025-11-25", "2025-03-26", undefined], 2026: ["2026-07-28"] };

test.for([
  { year: 2025, logging: true, numRuns: 600 },
  { year: 2025, logging: false, numRuns: 150 },
  { year: 2026, logging: true, numRuns: 600 },
  { year: 2026, logging: false, numRuns: 150 },
] as const)("random requests of $year get the SDK's answers, logging $logging", async ({ year, logging, numRuns }) => {
  const { compare, directShare } = await bothPaths({ logging });
  await fc.assert(fc.asyncProperty(requests(VERSIONS[year]), behaviours, compare), { seed: year + numRuns, numRuns });
  expect(directShare()).toBeGreaterThan(0.3);
  expect(directShare()).toBeLessThan(0.8);
});

test.for([
  ["2025-11-25", "initialize", { protocolVersion: "2025-11-25" }],
  ["2025-11-25", "tools/call", { name: "act" }],
  ["2026-07-28", "tools/call", { name: "act" }],
] as const)("under %s, %s with any one flaw gets the SDK's answer", async ([version, method, params]) => {
  const { compare, directShare } = await bothPaths();
  for (const sent of singleFlaws(version, method, params)) await compare(sent);
  expect(directShare()).toBeGreaterThan(0.1);
});

test.for(["2025-11-25", "2026-07-28"])("under %s, a result that is sent in pieces arrives whole", async (version) => {
  const { answers } = await bothPaths();
  const result = { content: [{ type: "text", text: '"ü\n😀'.repeat(300_000) }] };
  for (const logs of [[], ["warning" as const]]) {
    const sent = compose(
      version,
      "tools/call",
      { name: "act" },
      { accept: "*/*, text/event-stream", logLevel: "debug" },
    );
    const [ours, theirs] = await answers(sent, { ...QUIET, logs, result });
    expect(ours.headers).toMatchObject({ "transfer-encoding": "chunked" });
    expect(isDeepStrictEqual(ours.lines, theirs.lines)).toBe(true);
  }
});

test("the constants that we copy are the SDK's", () => {
  expect(LEGACY_REVISIONS).toEqual(SUPPORTED_PROTOCOL_VERSIONS);
  expect(LOG_LEVELS).toEqual(LoggingLevelSchema.options);
});

test("the list of tools follows a new catalog", async () => {
  const { app, ours } = await bothPaths();
  const list = async () =>
    JSON.stringify(
      await ours({
        headers: { "content-type": "application/json" },
        body: { jsonrpc: "2.0", id: 1, method: "tools/list" },
      }),
    );
  expect(await list()).toContain('"name":"plain"');
  await app.load({ ...app.settings, sources: [{ source: folder({ "main.gpt": TOOLS.replace("plain", "newer") }) }] });
  expect(await list()).toContain('"name":"newer"');
});

test("the official clients connect, list and call without our loading an SDK", async () => {
  const cwd = folder({
    "main.gpt": TOOLS,
    "hooks.mjs": `import { writeSync } from "node:fs";
      export const load = (url, context, next) => (writeSync(2, "loads " + url + "\\n"), next(url, context));`,
    "watch.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  });
  const server = await serve(["main.gpt"], {
    cwd,
    env: { NODE_OPTIONS: `--import=${pathToFileURL(join(cwd, "watch.mjs"))}` },
  });
  const adapters = /loads \S+\/(?:legacy|modern)-[\w-]+\.js/;
  for (const revision of ERAS) {
    const client = await connect(server.url, revision);
    expect((await client.listTools()).tools.map(({ name }) => name)).toContain("plain");
    expect((await call(client, "plain")).text).toBe("hi");
  }
  expect(server.log()).not.toMatch(adapters);
  await (await connect(server.url)).ping();
  await expect.poll(server.log).toMatch(adapters);
});
