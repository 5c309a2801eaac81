import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";
import { mockIssuer } from "./issuer.js";

const issuer = await mockIssuer();
const PASSWORD = "marker pä&ss=+";
issuer.passwords.set("ann", PASSWORD).set("bob", PASSWORD).set("cat", PASSWORD);
const api = await mockApi((request, response) => {
  const { url, headers, text } = request;
  if (url === "/v1/token") {
    const { username, password } = Object.fromEntries(new URLSearchParams(text));
    // As FastAPI does, with no OAuth error code.
    if (issuer.passwords.get(username) !== password) return sendJson(response, { detail: `Not ${password}` }, 401);
    return issuer.handle(request, response);
  }
  if (!url.startsWith("/v1/me")) return sendJson(response, {}, 404);
  const holder = issuer.holderOf(headers.authorization);
  sendJson(response, holder ? { ...holder, password: issuer.passwords.get(holder.user) } : {}, holder ? 200 : 401);
});
afterAll(() => Promise.all([api.close(), issuer.close()]));

const common = (name: string) => ({
  info: { title: name, version: "1" },
  paths: { "/me": { get: { operationId: name, security: [{ [name]: ["me"] }] } } },
});
const version3 = (name: string, tokenUrl = "token") => ({
  openapi: "3.1.0",
  ...common(name),
  components: { securitySchemes: { [name]: { type: "oauth2", flows: { password: { tokenUrl, scopes: {} } } } } },
});
const version2 = { type: "oauth2", flow: "password", tokenUrl: `${issuer.url}/token` };
const ann = { username: "ann", password: "${ANN_PASSWORD}" };
const SOURCES = {
  owner: [version3("owner"), ann],
  variables: [
    { swagger: "2.0", ...common("variables"), securityDefinitions: { variables: version2 } },
    { clientId: "app" },
  ],
  wrong: [version3("wrong", "v1/token"), { username: "ann", password: "marker-wrong" }],
  astray: [version3("astray", "/token"), ann],
  user: [version3("user"), {}],
};
const cwd = folder({
  ...Object.fromEntries(
    Object.entries(SOURCES).map(([name, [document]]) => [`${name}.json`, JSON.stringify(document)]),
  ),
  "gptserve.yaml": JSON.stringify({
    sources: Object.entries(SOURCES).map(([name, [, settings]]) => ({
      source: `${name}.json`,
      baseUrl: `${api.url}/v1`,
      auth: { [name]: settings },
    })),
  }),
});
const env = {
  ANN_PASSWORD: PASSWORD,
  GPTSCRIPT_127_0_0_1_VARIABLES_USERNAME: "bob",
  GPTSCRIPT_127_0_0_1_VARIABLES_PASSWORD: PASSWORD,
};
const data = folder();
const server = await serve(["--data-dir", data], { cwd, env });
const client = await connect(server.url);
const results: string[] = [];
async function said(tool: string) {
  results.push((await call(client, tool)).text);
  return results.at(-1);
}
const as = (user: string) => JSON.stringify({ scopes: ["me"], user, password: "[hidden]" });
const grantTypes = () => issuer.forms.splice(0).map((form) => form.grant_type);

test("the owner's password gives one token for parallel calls, which is renewed", async () => {
  const texts = await Promise.all([1, 2, 3].map(async () => (await call(client, "owner")).text));
  expect(texts).toEqual([as("ann"), as("ann"), as("ann")]);
  expect(issuer.forms.splice(0)).toEqual([
    { grant_type: "password", username: "ann", password: PASSWORD, scope: "me" },
  ]);
  issuer.tokens.clear();
  expect(await said("owner")).toBe(as("ann"));
  expect(grantTypes()).toEqual(["refresh_token"]);
});

test("variables serve a 2.0 document, and an expired token without a refresh token is replaced", async () => {
  Object.assign(issuer, { lifetime: 0, givesRefreshTokens: false });
  expect([await said("variables"), await said("variables")]).toEqual([as("bob"), as("bob")]);
  expect(issuer.forms[0].client_id).toBe("app");
  expect(grantTypes()).toEqual(["password", "password"]);
  issuer.lifetime = 600;
});

test("a wrong password is told from a wrong token URL", async () => {
  expect(await said("wrong")).toContain("the name or password is wrong (HTTP 401)");
  expect(await said("astray")).toMatch(/HTTP 404.*the token URL, \/token/s);
});

test("a user types a password, is told of a wrong one, and is asked again when it changes", async () => {
  const enter = async (link: string, password: string) => {
    const page = await fetch(link, {
      method: "POST",
      body: new URLSearchParams({ USERNAME: "cat", PASSWORD: password }),
    });
    results.push(await page.text());
    return page.status;
  };
  const link = (await said("user")).split("\n").at(-1);
  expect(await (await fetch(link)).text()).toMatch(/"USERNAME" type="text".*"PASSWORD" type="password"/s);
  expect(await enter(link, "marker-typo")).toBe(400);
  expect(results.at(-1)).toContain("The name or password is wrong.");
  expect(await enter(link, PASSWORD)).toBe(200);
  expect(await said("user")).toBe(as("cat"));
  issuer.tokens.clear();
  expect(await said("user")).toBe(as("cat"));

  issuer.tokens.clear();
  issuer.passwords.set("cat", "marker-new");
  const refusal = await said("user");
  expect(refusal).toContain('name or password for "user" is wrong');
  expect(await enter(refusal.split("\n").at(-1), "marker-new")).toBe(200);
  expect(await said("user")).toBe(as("cat"));
});

test("no password is in a result, a page, the log, the store or a call", () => {
  const files = readdirSync(data, { withFileTypes: true }).filter((entry) => entry.isFile());
  const stored = files.map(({ name }) => readFileSync(join(data, name), "latin1"));
  const calls = api.requests.filter(({ url }) => url === "/v1/me").map((request) => JSON.stringify(request));
  expect(calls.length).toBeGreaterThan(5);
  expect([...results, server.log(), ...stored, ...calls].join()).not.toContain("marker");
});
