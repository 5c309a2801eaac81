import { afterAll, expect, test } from "vitest";
import { demandedScopes } from "../../server/openapi/security/scopes.js";
import { folder } from "../support/files.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";
import { mockIssuer } from "./issuer.js";

const issuer = await mockIssuer();
/** By operation: the scope that the API checks, those that the document lists, and how the API refuses. */
const OPERATIONS = {
  read: ["read", ["read"], "named"],
  write: ["write", ["write"], "bare"],
  share: ["share", ["read"], "named"],
  tag: ["tag", [], "body"],
  pin: ["pin", ["pin"], "named"],
  root: ["root", [], "named"],
  audit: ["audit", [], "named"],
  vague: ["vague", [], "bare"],
  locked: ["locked", ["read"], "plain"],
};
const api = await mockApi(({ url, headers }, response) => {
  const [scope, , style] = OPERATIONS[url.slice(1)];
  const holder = issuer.holderOf(headers.authorization);
  if (!holder) return sendJson(response, {}, 401);
  if (holder.scopes.includes(scope)) return sendJson(response, { ok: true });
  const challenge = {
    bare: 'Bearer error="insufficient_scope"',
    named: `Bearer error="insufficient_scope", scope="${scope}"`,
  }[style];
  if (challenge) response.setHeader("www-authenticate", challenge);
  sendJson(response, style === "body" ? { error: "insufficient_scope", scope } : {}, 403);
});
afterAll(() => Promise.all([api.close(), issuer.close()]));

const urls = { authorizationUrl: `${issuer.url}/authorize`, tokenUrl: `${issuer.url}/token`, scopes: {} };
const SETTINGS = {
  user: { clientId: "app" },
  client: { clientId: "app", clientSecret: "app-secret" },
  fixed: "fixed-token",
  pasted: {},
};
const documentOf = (name: string) =>
  JSON.stringify({
    openapi: "3.0.3",
    info: { title: name, version: "1" },
    servers: [{ url: api.url }],
    paths: Object.fromEntries(
      Object.entries(OPERATIONS).map(([id, [, scopes]]) => [
        `/${id}`,
        { post: { operationId: `${name}_${id}`, security: [{ [name]: scopes }] } },
      ]),
    ),
    components: {
      securitySchemes: {
        [name]: { type: "oauth2", flows: { [name === "client" ? "clientCredentials" : "authorizationCode"]: urls } },
      },
    },
  });
const cwd = folder({
  ...Object.fromEntries(Object.keys(SETTINGS).map((name) => [`${name}.json`, documentOf(name)])),
  "gptserve.yaml": JSON.stringify({
    sources: Object.entries(SETTINGS).map(([name, settings]) => ({
      source: `${name}.json`,
      auth: { [name]: settings },
    })),
  }),
});
const client = await connect((await serve(["--data-dir", folder()], { cwd })).url);
const said = async (tool: string) => (await call(client, tool)).text;
const OK = '{"ok":true}';

async function linkOf(tool: string) {
  const text = await said(tool);
  expect(text).toMatch(/\/secret\/[\w-]{43}$/);
  return text.split("\n").at(-1);
}
/** Goes the way of a browser, and gives the scopes that the issuer was asked for. */
async function signIn(link: string) {
  const page = await fetch(link, { method: "POST", body: new URLSearchParams() });
  const url = new URL(page.headers.get("refresh").replace("0; url=", ""));
  await fetch(url);
  return url.searchParams.get("scope").split(" ").sort();
}

test("a user is asked for the old and the new scopes, and keeps the old token until then", async () => {
  expect(await signIn(await linkOf("user_read"))).toEqual(["read"]);
  const [write, share] = [await linkOf("user_write"), await linkOf("user_share")];
  expect(await (await fetch(write)).text()).toContain("read, write");
  expect(await said("user_read")).toBe(OK);
  expect(await signIn(write)).toEqual(["read", "write"]);
  expect(await signIn(share)).toEqual(["read", "share", "write"]);
  issuer.tokens.clear();
  expect(await signIn(await linkOf("user_tag"))).toEqual(["read", "share", "tag", "write"]);
  for (const id of ["read", "write", "share", "tag"]) expect(await said(`user_${id}`)).toBe(OK);
});

test.each(["root", "audit"])(
  "a scope that is not granted, %s, gives no second link and costs no other",
  async (scope) => {
    await signIn(await linkOf(`user_${scope}`));
    const text = await said(`user_${scope}`);
    expect(text).toContain(`"${scope}", and it was not granted`);
    expect(text).not.toContain("/secret/");
    expect(await said("user_write")).toBe(OK);
    expect(await (await fetch(await linkOf("user_pin"))).text()).not.toContain(scope === "root" ? "root," : "audit");
  },
);

test("a 403 that no known scope would cure gives no link", async () => {
  expect(await said("user_vague")).toMatch(/says which\.$/);
  expect(await said("user_locked")).toMatch(/HTTP 403:\n\{\}$/);
});

test("client credentials widen their token, once", async () => {
  issuer.forms.length = 0;
  expect([await said("client_share"), await said("client_share")]).toEqual([OK, OK]);
  expect(issuer.forms.map(({ scope }) => scope)).toEqual(["read", "read share"]);
  issuer.tokens.clear();
  expect(await said("client_share")).toBe(OK);
  expect(await said("client_root")).toMatch(/HTTP 403.*the scope "root".*invalid_scope/s);
  api.requests.length = 0;
  expect(await said("client_audit")).toMatch(/the scope "audit".*refuses it/);
  expect(api.requests).toHaveLength(2);
});

test("the owner's token gets an error that names the scope", async () => {
  issuer.tokens.set("fixed-token", { scopes: ["read"] });
  for (const scope of ["write", "share"]) {
    expect(await said(`fixed_${scope}`)).toMatch(
      new RegExp(`needs the scope "${scope}". The owner can give a token that has it.$`),
    );
  }
});

test("a user who pasted a token is asked for a wider one", async () => {
  issuer.tokens.set("narrow-token", { scopes: ["read"] }).set("wide-token", { scopes: ["write"] });
  const enter = (link: string, TOKEN: string) => fetch(link, { method: "POST", body: new URLSearchParams({ TOKEN }) });
  await enter(await linkOf("pasted_read"), "narrow-token");
  await enter(await linkOf("pasted_write"), "wide-token");
  expect(await said("pasted_write")).toBe(OK);
});

const read = (header: string | string[], body: unknown = "") =>
  demandedScopes({
    status: 403,
    headers: { "www-authenticate": header },
    body: Buffer.from(JSON.stringify(body)),
    url: "",
  });

test.each([
  ["Bearer error=insufficient_scope,scope=a", "", ["a"]],
  [['Basic realm="x"', 'Bearer Scope = "a b:c", ERROR="insufficient_scope"'], "", ["a", "b:c"]],
  ['Bearer error="invalid_token", error_description="not \\" error=insufficient_scope"', "", undefined],
  ['Bearer scope="a"', { detail: "insufficient_scope", scope: "held" }, ["a"]],
  ["", { errors: [{ code: "INSUFFICIENT_SCOPE", required_scopes: ["a", "b", 1] }] }, ["a", "b"]],
  ["", { error: { code: "insufficient_scope" } }, []],
  ["", { error: "forbidden", scope: "a" }, undefined],
])("the refusal %j %j", (header, body, scopes) => expect(read(header, body)).toEqual(scopes));

test("any list of scopes is read back from a challenge, whatever stands around it", () => {
  let seed = 7;
  const below = (limit: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const word = (letters: string) =>
    Array.from({ length: 1 + below(12) }, () => letters[below(letters.length)]).join("");
  for (let round = 0; round < 300; round++) {
    const scopes = [...new Set(Array.from({ length: 1 + below(4) }, () => word("ab:/.=_-")))];
    const noise = `error_description=${JSON.stringify(`${word('a ,="\\')} scope=x`)}`;
    const parts = [noise, `scope="${scopes.join(" ")}"`, 'error="insufficient_scope"'];
    expect(read(`Bearer ${[...parts.splice(below(3)), ...parts].join(", ")}`)).toEqual(scopes);
  }
});
