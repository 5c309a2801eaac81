import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type OAuthClientProvider, UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { OAuthClientInformationMixed, OAuthTokens } from "@modelcontextprotocol/sdk/shared/auth.js";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { cli, eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { type MockApi, mockApi, sendJson } from "../../support/mock-api.js";
import {
  type Account,
  addUser,
  authorize,
  authorizeUrl,
  REDIRECT,
  register,
  requestToken,
  signIn,
  submitSignIn,
} from "../../support/oauth.js";
import { call, post, type Served, serve } from "../../support/serve.js";

const app = folder({
  "hello.gpt": "Name: hello\nDescription: Greets\nMetadata: scopes: notes:read notes:write\n\n#!sys.echo\nhi\n",
});
const dataDir = folder();
const documents: Record<string, object> = {};
let server: Served;
let browser: Browser;
let site: MockApi;
let ada: Account;

const start = (...flags: string[]) => serve([app, "--auth", "oauth", "--data-dir", dataDir, ...flags]);
const user = (args: string[], stdin?: string) => cli(["user", ...args, "--data-dir", dataDir], { stdin });
const statusWith = async (token: string, { url } = server) =>
  (await post(url, { method: "tools/list" }, { authorization: `Bearer ${token}` })).status;
const refresh = (client_id: string, refresh_token: string, more = {}) =>
  requestToken(server, { grant_type: "refresh_token", client_id, refresh_token, ...more });

function publish(name: string, metadata: object = {}) {
  const client_id = `${site.url}/${name}.json`;
  documents[`/${name}.json`] = { client_id, client_name: "Notes", redirect_uris: [REDIRECT], ...metadata };
  return client_id;
}

async function session(account = ada) {
  const request = await authorize(server, account);
  return { request, id: request.client_id, ...(await requestToken(server, request)) };
}

beforeAll(async () => {
  site = await mockApi(({ url }, response) => sendJson(response, documents[url] ?? {}));
  ada = await addUser(dataDir, "ada");
  [server, browser] = await Promise.all([start("--allow-private-network"), launchBrowser()]);
}, 120_000);
afterAll(() => Promise.all([browser?.close(), site?.close()]));

/** What a host keeps about one connection. */
function host(clientId?: string, path = "/mcp") {
  const kept: { client?: OAuthClientInformationMixed; tokens?: OAuthTokens; verifier?: string; page?: URL } = {
    // The SDK takes only an https URL as `clientMetadataUrl`, and then uses it in just this way.
    client: clientId ? { client_id: clientId } : undefined,
  };
  const redirectUrl = `${site.url}/callback`;
  const authProvider: OAuthClientProvider = {
    redirectUrl,
    clientMetadata: { client_name: "Notes <b>", redirect_uris: [redirectUrl] },
    state: () => "a b&c",
    clientInformation: () => kept.client,
    saveClientInformation: (client) => void Object.assign(kept, { client }),
    tokens: () => kept.tokens,
    saveTokens: (tokens) => void Object.assign(kept, { tokens }),
    codeVerifier: () => kept.verifier ?? "",
    saveCodeVerifier: (verifier) => void Object.assign(kept, { verifier }),
    redirectToAuthorization: (page) => void Object.assign(kept, { page }),
  };
  const Transport = path === "/sse" ? SSEClientTransport : StreamableHTTPClientTransport;
  const transport = () => new Transport(new URL(path, server.url), { authProvider });
  const greet = async () => {
    const client = new Client({ name: "test", version: "1" });
    await client.connect(transport());
    return (await call(client, "hello").finally(() => client.close())).text.trim();
  };
  return { kept, transport, greet };
}

test("the SDK's client signs in, refreshes and outlives a restart, by registration, by CIMD and over SSE", async () => {
  const hosts = [host(), host(publish("sdk")), host(undefined, "/sse")];
  for (const { kept, transport, greet } of hosts) {
    await expect(greet()).rejects.toThrow(UnauthorizedError);
    const page = await browser.newPage();
    await page.goto(String(kept.page));
    const shown = await page.innerText("main");
    for (const part of ["Notes", `127.0.0.1:${site.port}`, "notes:read", "notes:write"]) expect(shown).toContain(part);
    expect(await page.locator("b").count()).toBe(0);
    await page.getByLabel("Name").fill("Ada");
    await page.getByLabel("Password").fill("not the password");
    await page.keyboard.press("Enter");
    expect(await page.getByRole("alert").innerText()).toBe("The name or password is wrong.");
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, "sign-in.png") });
    await page.getByLabel("Password").fill(ada.password);
    await page.getByRole("button", { name: "Sign in and allow" }).click();
    await page.waitForURL(`${site.url}/callback?*`);
    const { code = "", ...rest } = Object.fromEntries(new URL(page.url()).searchParams);
    expect(rest).toEqual({ state: "a b&c", iss: server.origin });
    await transport().finishAuth(code);
    expect(await greet()).toBe("hi");
  }
  await server.stop();
  server = await start("--allow-private-network", "--port", new URL(server.url).port);
  for (const { kept, greet } of hosts) {
    const before = kept.tokens as OAuthTokens;
    expect(await statusWith(before.access_token)).toBe(200);
    kept.tokens = { ...before, access_token: "stale" };
    expect(await greet()).toBe("hi");
    expect(kept.tokens.refresh_token).not.toBe(before.refresh_token);
  }
}, 180_000);

describe("codes and tokens", () => {
  test("a code needs its verifier, client, redirect and resource, and a second use ends its tokens", async () => {
    const request = await authorize(server, ada);
    const { client_id } = await register(server);
    for (const wrong of [{ code_verifier: "x".repeat(43) }, { client_id }, { redirect_uri: `${REDIRECT}2` }]) {
      expect((await requestToken(server, { ...request, ...wrong })).error).toBe("invalid_grant");
    }
    expect((await requestToken(server, { ...request, resource: site.url })).error).toBe("invalid_target");
    const { access_token } = await requestToken(server, request);
    expect(await statusWith(access_token)).toBe(200);
    expect((await requestToken(server, request)).error).toBe("invalid_grant");
    expect(await statusWith(access_token)).toBe(401);
  });

  test("a refresh can narrow scopes", async () => {
    const first = await session();
    expect((await refresh(first.id, first.refresh_token, { scope: "admin" })).error).toBe("invalid_scope");
    const second = await refresh(first.id, first.refresh_token, { scope: "notes:read admin" });
    expect(second.scope).toBe("notes:read");
    expect(await statusWith(second.access_token)).toBe(200);
  });

  test.each(["access_token", "refresh_token"] as const)("only its client revokes by the %s", async (kind) => {
    const own = await session();
    const revoke = (client_id: string) =>
      fetch(`${server.origin}/oauth/revoke`, {
        method: "POST",
        body: new URLSearchParams({ client_id, token: own[kind] }),
      });
    await revoke((await register(server)).client_id);
    expect(await statusWith(own.access_token)).toBe(200);
    expect((await revoke(own.id)).status).toBe(200);
    expect(await statusWith(own.access_token)).toBe(401);
    expect((await refresh(own.id, own.refresh_token)).error).toBe("invalid_grant");
  });

  test("nothing else passes for an access token, and no secret is stored or logged", async () => {
    const { request, access_token, refresh_token } = await session();
    const unsigned = new UnsecuredJWT({ sub: "ada", iss: server.origin, aud: server.url, exp: 2 ** 32 }).encode();
    for (const token of [unsigned, request.code, refresh_token]) expect(await statusWith(token)).toBe(401);
    const files = readdirSync(dataDir).filter((name) => name.startsWith("gptserve.db"));
    const written = server.log() + files.map((name) => readFileSync(join(dataDir, name), "latin1")).join();
    expect(written).toContain(request.client_id);
    for (const secret of [ada.password, request.code, access_token, refresh_token]) {
      expect(written.includes(secret)).toBe(false);
    }
  });
});

describe("the sign-in page", () => {
  const open = (fields: Record<string, string>) => fetch(authorizeUrl(server, fields).url, { redirect: "manual" });
  const answerOf = (reply: Response) => Object.fromEntries(new URL(reply.headers.get("location") ?? "").searchParams);

  test("never redirects for an unknown client or an unregistered redirect", async () => {
    const { client_id } = await register(server);
    for (const wrong of [{ client_id: "nobody" }, { redirect_uri: `${REDIRECT}/x` }, { client_id: "http://" }]) {
      const reply = await open({ client_id, ...wrong } as Record<string, string>);
      expect([reply.status, reply.headers.get("location")]).toEqual([400, null]);
    }
  });

  test("sends other errors back with the state and the issuer", async () => {
    const fields = { client_id: (await register(server)).client_id, state: "s" };
    const replies = {
      invalid_request: await open({ ...fields, code_challenge_method: "plain" }),
      unsupported_response_type: await open({ ...fields, response_type: "token" }),
      invalid_target: await open({ ...fields, resource: site.url }),
      access_denied: await submitSignIn(authorizeUrl(server, fields).url, ada, { decision: "deny" }),
    };
    for (const [error, reply] of Object.entries(replies)) {
      expect(answerOf(reply)).toMatchObject({ error, state: "s", iss: server.origin });
    }
  });

  test.each([
    ["https://claude.ai/api/mcp/auth_callback", "https://claude.ai/api/mcp/auth_callback"],
    ["https://claude.com/api/mcp/auth_callback", "https://claude.com/api/mcp/auth_callback"],
    ["http://localhost/callback", "http://localhost:51234/callback"],
    ["http://[::1]:3000/callback", "http://[::1]:51234/callback"],
  ])("sends a client that registered %s back to %s", async (registered, redirect_uri) => {
    const { client_id } = await register(server, { redirect_uris: [registered] });
    const { url } = authorizeUrl(server, { client_id, redirect_uri });
    const formAction = /form-action ([^;]+)/.exec((await fetch(url)).headers.get("content-security-policy"))[1];
    expect(formAction.split(" ")).toContain(new URL(redirect_uri).protocol);
    expect((await submitSignIn(url, ada)).headers.get("location")).toContain(`${redirect_uri}?code=`);
  });

  test("refuses a form that it did not give to this browser", async () => {
    const { url } = authorizeUrl(server, { client_id: (await register(server)).client_id });
    expect((await submitSignIn(url, ada, { csrf: "x".repeat(43) })).status).toBe(403);
    const body = new URLSearchParams({ ...ada, decision: "allow" });
    expect((await fetch(url, { method: "POST", body, redirect: "manual" })).status).toBe(403);
  });
});

describe("clients", () => {
  test.each([[[]], [["http://app.example/cb"]], [["javascript:alert(1)"]], [[`${REDIRECT}#x`]]])(
    "cannot register the redirects %j",
    async (redirect_uris) => expect((await register(server, { redirect_uris })).error).toBe("invalid_client_metadata"),
  );

  test("a large or malformed registration is refused", async () => {
    expect((await register(server, { client_name: "x".repeat(20_000) })).error_description).toContain("--max-client");
    expect((await post(`${server.origin}/oauth/register`, "{")).status).toBe(400);
  });

  test("one with a secret must show it", async () => {
    const { client_id, client_secret = "" } = await register(server, {
      token_endpoint_auth_method: "client_secret_post",
    });
    const request = await authorize(server, ada, client_id);
    expect((await requestToken(server, request)).error).toBe("invalid_client");
    expect((await requestToken(server, { ...request, client_secret: "x" })).error).toBe("invalid_client");
    expect(await requestToken(server, { ...request, client_secret })).toHaveProperty("access_token");
  });

  test("a document must be small and name itself, and is fetched once", async () => {
    const page = async (client_id: string) => (await fetch(authorizeUrl(server, { client_id }).url)).text();
    expect(await page(publish("other", { client_id: "x" }))).toContain("another client_id");
    expect(await page(publish("large", { pad: "x".repeat(20_000) }))).toContain("--max-client-bytes");
    await authorize(server, ada, publish("once"));
    expect(site.requests.filter(({ url }) => url === "/once.json")).toHaveLength(1);
  });

  test("private_key_jwt needs a fresh assertion, for us, by the client's key", async () => {
    const [own, other] = await Promise.all([generateKeyPair("RS256"), generateKeyPair("RS256")]);
    documents["/keys"] = { keys: [await exportJWK(own.publicKey)] };
    const id = publish("signed", { token_endpoint_auth_method: "private_key_jwt", jwks_uri: `${site.url}/keys` });
    const proof = async (claims = {}, key = own.privateKey) => {
      const usual = { iss: id, sub: id, aud: `${server.origin}/oauth/token`, exp: Date.now() / 1000 + 300 };
      return {
        client_assertion_type: "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
        client_assertion: await new SignJWT({ ...usual, jti: randomUUID(), ...claims })
          .setProtectedHeader({ alg: "RS256" })
          .sign(key),
      };
    };
    const request = await authorize(server, ada, id);
    for (const bad of [
      {},
      await proof({ aud: site.url }),
      await proof({ exp: 1 }),
      await proof({}, other.privateKey),
    ]) {
      expect((await requestToken(server, { ...request, ...bad })).error).toBe("invalid_client");
    }
    const good = await proof();
    const { refresh_token } = await requestToken(server, { ...request, ...good });
    expect((await refresh(id, refresh_token, good)).error).toBe("invalid_client");
    expect(await refresh(id, refresh_token, await proof())).toHaveProperty("access_token");
  });
});

describe("with a public URL and tight limits", () => {
  const issuer = "https://notes.example";
  let strict: Served;
  beforeAll(async () => {
    const limits = ["--access-token-expiry", "3", "--max-password-attempts", "2", "--max-pending-clients", "2"];
    strict = await start("--public-url", issuer, ...limits);
  }, 120_000);

  test("the metadata and the cookie follow the public URL", async () => {
    expect(await (await fetch(`${strict.origin}/.well-known/oauth-authorization-server`)).json()).toMatchObject({
      issuer,
      token_endpoint: `${issuer}/oauth/token`,
      code_challenge_methods_supported: ["S256"],
      client_id_metadata_document_supported: true,
      authorization_response_iss_parameter_supported: true,
    });
    const page = await fetch(authorizeUrl(strict, { client_id: (await register(strict)).client_id }).url);
    expect(page.headers.get("set-cookie")).toMatch(/^__Host-.*HttpOnly; Secure/);
  });

  test("a token for another audience is refused, and so is an expired one", async () => {
    expect(await statusWith(await signIn(server, ada), strict)).toBe(401);
    const token = await signIn(strict, ada);
    expect(await statusWith(token, strict)).toBe(200);
    await new Promise((resolve) => setTimeout(resolve, 3000));
    await eventually(async () => (await statusWith(token, strict)) === 401);
  });

  test("no document is fetched from a private address", async () => {
    const id = publish("private");
    for (const client_id of [id, id.replace("http:", "https:")]) {
      expect(await (await fetch(authorizeUrl(strict, { client_id }).url)).text()).toContain("--allow-private-network");
    }
    expect(site.requests.map(({ url }) => url)).not.toContain("/private.json");
  });

  test("unused registrations give way to new ones, and used ones stay", async () => {
    const ids = [(await authorize(strict, ada)).client_id];
    while (ids.length < 5) ids.push((await register(strict)).client_id);
    const pages = await Promise.all(ids.map((client_id) => fetch(authorizeUrl(strict, { client_id }).url)));
    expect(pages.map(({ status }) => status)).toEqual([200, 400, 400, 200, 200]);
  });

  test("wrong passwords close one account for a while", async () => {
    const bob = await addUser(dataDir, "bob");
    const { url } = authorizeUrl(strict, { client_id: (await register(strict)).client_id });
    for (const user of ["bob", "BOB"]) expect((await submitSignIn(url, { user, password: "x" })).status).toBe(403);
    const closed = await submitSignIn(url, bob);
    expect(closed.status).toBe(429);
    expect(Number(closed.headers.get("retry-after"))).toBeGreaterThan(60);
    expect((await submitSignIn(url, ada)).status).toBe(303);
  });
});

describe("gptserve user", () => {
  test("removing a user ends their tokens, and the name's next holder is someone else", async () => {
    const idOf = async () => /^cy\t(\S+)\t/m.exec((await user(["list"])).stdout)?.[1];
    const old = await session(await addUser(dataDir, "cy", "--scopes", "notes:read"));
    expect(old.scope).toBe("notes:read");
    const oldId = await idOf();
    expect(await statusWith(old.access_token)).toBe(200);
    await user(["remove", "cy"]);
    expect(await statusWith(old.access_token)).toBe(401);
    await user(["add", "cy", "--password-stdin"], "\uFEFFpässword 2\r\n");
    expect(await idOf()).not.toBe(oldId);
    expect(await statusWith(old.access_token)).toBe(401);
    expect((await refresh(old.id, old.refresh_token)).error).toBe("invalid_grant");
    expect(await statusWith(await signIn(server, { user: "cy", password: "pässword 2" }))).toBe(200);
  }, 120_000);

  test.each([
    [["add", "Default"], "reserved"],
    [["add", "ADA"], "already a user"],
    [["add", "../x"], "cannot be a user's name"],
    [["add", "dee"], "8 to 1024 characters"],
    [["remove", "dee"], "there is no user"],
  ])("refuses %j", async (args, message) => {
    expect(await user(args, "short\n")).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  });
});
