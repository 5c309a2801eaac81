import { afterAll, beforeAll, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { callOperation, type Operation } from "../../server/openapi/index.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { call, connect, post, serve } from "../support/serve.js";
import { bodyOf, read, call as send } from "./support.js";

const KEY = "k3y/with+odd=chars";
const ref = (name: string) => `\${${name}}`;
let issued = 0;
const other = await mockApi();
const api = await mockApi(({ url, headers }, res) => {
  if (url === "/token") return sendJson(res, { access_token: `token-${++issued}`, expires_in: 600 });
  if (url.startsWith("/away")) return res.writeHead(307, { location: other.url + url }).end();
  const refused = url === "/unmet" || headers.authorization === "Bearer token-1";
  sendJson(res, { url, headers, coded: btoa(`x${KEY}`) }, refused ? 401 : 200);
});
afterAll(() => Promise.all([api.close(), other.close()]));

const get = (operationId: string, security: object[], rest = {}) => ({ get: { operationId, security, ...rest } });
const form = { "application/x-www-form-urlencoded": { schema: { required: ["token"], properties: { token: {} } } } };
const parameters = ["token", "key", "client_secret"].map((name) => ({ name, in: "query", schema: {} }));
const document = {
  openapi: "3.0.3",
  servers: [{ url: api.url }],
  components: {
    securitySchemes: {
      query: { type: "apiKey", in: "query", name: "key" },
      cookie: { type: "apiKey", in: "cookie", name: "sid" },
      unset: { type: "http", scheme: "bearer" },
      login: { type: "http", scheme: "basic" },
      oauth: { type: "oauth2", flows: { clientCredentials: { tokenUrl: `${api.url}/token` } } },
    },
  },
  paths: {
    "/all": get("all", [{ unset: [] }, { query: [], cookie: [], login: [] }], {
      parameters: [...parameters, { name: "filter", in: "query", schema: { type: "object" } }],
    }),
    "/unmet": get("unmet", [{ unset: [] }]),
    "/oauth": get("oauth", [{ oauth: ["read"] }]),
    "/away": {
      ...get("away", [{ query: [], cookie: [] }], { parameters }),
      post: { operationId: "awayBody", requestBody: { content: form } },
    },
  },
};
let server: Awaited<ReturnType<typeof serve>>;
let client: Awaited<ReturnType<typeof connect>>;
beforeAll(async () => {
  const options = { headers: { "X-Fixed": "1" }, parameters: { token: ref("BOUND") }, auth: { cookie: ref("SID") } };
  const cwd = folder({
    "api.json": JSON.stringify(document),
    "env.gpt": "Name: env\n\n#!/bin/sh\nenv\n",
    "gptserve.yaml": JSON.stringify({ sources: { "api.json": options, "env.gpt": {} } }),
  });
  const usual = {
    QUERY: KEY,
    LOGIN_USERNAME: "me",
    LOGIN_PASSWORD: "pass",
    OAUTH_CLIENT_ID: "id",
    OAUTH_CLIENT_SECRET: "shhh",
  };
  const env = Object.fromEntries(Object.entries(usual).map(([name, value]) => [`GPTSCRIPT_127_0_0_1_${name}`, value]));
  server = await serve([], { cwd, env: { ...env, BOUND: "bound-value", SID: "sid-value=", PLAIN: "seen" } });
  client = await connect(server.url);
});

test("sends the first alternative that is met, over a caller's values, and hides its echo", async () => {
  const { text } = await call(client, "all", { filter: { token: "mine", key: "mine", a: 1 } });
  expect(api.last().url).toBe(`/all?a=1&token=bound-value&key=${encodeURIComponent(KEY)}`);
  expect(api.last().headers).toMatchObject({
    authorization: `Basic ${btoa("me:pass")}`,
    cookie: "sid=sid-value=",
    "x-fixed": "1",
  });
  expect(text).toContain("[hidden]");
  for (const form of ["k3y", "-value", btoa("me:pass"), btoa(`x${KEY}`).slice(4, 16)]) expect(text).not.toContain(form);
});

test("hides bound parameters and warns of others", async () => {
  const tool = (await client.listTools()).tools.find(({ name }) => name === "all");
  expect(Object.keys(tool?.inputSchema.properties ?? {})).toEqual(["client_secret", "filter"]);
  expect(server.log().match(/looks like a credential: "client_secret"/g)).toHaveLength(1);
});

test("never forwards the caller's token, and names the variables after a 401", async () => {
  const reply = await post(
    server.url,
    { method: "tools/call", params: { name: "unmet" } },
    { authorization: "Bearer callers" },
  );
  expect(await reply.text()).toContain("GPTSCRIPT_127_0_0_1_UNSET, or GPTSCRIPT_127_0_0_1_BEARER_TOKEN");
  expect(api.last().headers.authorization).toBeUndefined();
});

test("parallel calls share a token and its renewal", async () => {
  const results = await Promise.all([1, 2, 3].map(() => call(client, "oauth")));
  expect(results.filter(({ isError }) => isError)).toEqual([]);
  expect(issued).toBe(2);
});

test("nothing of the owner's follows a redirect to another origin", async () => {
  await call(client, "away");
  expect(other.last().url).toBe("/away");
  expect(JSON.stringify(other.last().headers)).not.toMatch(/sid|x-fixed/);
  expect((await call(client, "awayBody")).text).toContain("not followed");
  expect(api.last().text).toBe("token=bound-value");
  expect(other.requests).toHaveLength(1);
});

test("commands get none of the variables", async () => {
  const { text } = await call(client, "env");
  expect(text).toContain("PLAIN=seen");
  expect(text).not.toMatch(/127_0_0_1|BOUND=|SID=sid/);
});

test.each([
  [undefined, "baseUrl"],
  [other.url, "auth.oauth.tokenUrl"],
])("a remote document cannot choose where secrets go (%#)", async (baseUrl, setting) => {
  const { operations } = await read(document, `${other.url}/api.json`);
  const secret = (name: string) => (name.includes("CLIENT") ? "value" : undefined);
  const options = { baseUrl, secret, limits: DEFAULT_LIMITS, signal: new AbortController().signal };
  await expect(callOperation(operations[2] as Operation, {}, options)).rejects.toThrow(
    expect.objectContaining({
      message: expect.stringContaining("another host"),
      fix: expect.stringContaining(setting),
    }),
  );
});

test("header keys and bearer tokens are sent, but not over plain HTTP beyond loopback", async () => {
  const schemes =
    "components: {securitySchemes: {key: {type: apiKey, in: header, name: X-Key}, jwt: {type: http, scheme: bearer}}}";
  const paths =
    "paths: {/a: {get: {operationId: both, security: [{key: [], jwt: []}]}}, /b: {get: {operationId: open}}}";
  const dir = folder({ "api.yaml": `openapi: 3.0.0\n${schemes}\n${paths}` });
  const clientFor = async (host: string) => {
    const prefix = `GPTSCRIPT_${host.replaceAll(".", "_")}`;
    const env = {
      [`${prefix}_KEY`]: "the-key",
      [`${prefix}_JWT`]: "the-jwt",
      [`${prefix}_BEARER_TOKEN`]: "the-fallback",
    };
    return connect((await serve([dir, "--base-url", `http://${host}:${other.port}`], { env })).url);
  };
  const local = await clientFor("127.0.0.1");
  await call(local, "both");
  expect(other.last().headers).toMatchObject({ "x-key": "the-key", authorization: "Bearer the-jwt" });
  await call(local, "open");
  expect(other.last().headers.authorization).toBe("Bearer the-fallback");
  // This address reaches the same mock, but is not a loopback name.
  const sent = other.requests.length;
  expect(await call(await clientFor("0.0.0.0"), "both")).toMatchObject({
    isError: true,
    text: expect.stringMatching(/https/i),
  });
  expect(other.requests).toHaveLength(sent);
});

test("a bound field of a body has the type that the document declares", async () => {
  const properties = {
    account: { $ref: "#/components/schemas/Id" },
    live: { anyOf: [{ type: "boolean" }, { type: "null" }] },
    zip: { type: "string" },
    either: { type: ["integer", "string"] },
    untyped: {},
  };
  const paths = { "/x": { post: bodyOf({ type: "object", properties }) } };
  const auth = { parameters: { account: "9007199254740993", live: "false", zip: "123", either: "4", untyped: "5" } };
  const { operations } = await read({ paths, components: { schemas: { Id: { type: "integer" } } } }, "/a.json", {
    auth,
  });
  await send(operations[0], {}, other.url);
  expect(String(other.last().body)).toBe(
    '{"account":9007199254740993,"live":false,"zip":"123","either":"4","untyped":"5"}',
  );
});
