import { generateKeyPair, UnsecuredJWT } from "jose";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { folder } from "../../support/files.js";
import { fakeIssuer } from "../../support/issuer.js";
import { post, type Served, serve } from "../../support/serve.js";

const issuer = await fakeIssuer();
afterAll(issuer.close);
const dir = folder({
  "a.gpt": [
    'Name: whoami\n#!/bin/sh\nprintf "%s %s" "$GPTSERVE_USER" "$GPTSERVE_LOCALE"',
    "Name: admin\nMetadata: scopes: manage\n#!sys.echo\nsecret plans",
    "Name: via\nTools: admin\n#!sys.call admin",
    'Name: ask\nTools: sys.prompt\n#!sys.call sys.prompt with "Key?" as message and key as fields',
  ].join("\n---\n"),
});
const callAs = (server: Served, token: string | undefined, name: string, _meta = {}) =>
  post(
    server.url,
    { method: "tools/call", params: { name, _meta } },
    token ? { authorization: `Bearer ${token}` } : {},
  );
const resultOf = async (...args: Parameters<typeof callAs>) => (await (await callAs(...args)).json()).result;

describe("with an external issuer", () => {
  let server: Served;
  beforeAll(async () => {
    server = await serve([dir, "--oauth-issuer", issuer.url]);
  });

  test("a 401 leads to metadata, at both places, that names the issuer exactly", async () => {
    const response = await post(server.url, { method: "tools/list" });
    expect(response.status).toBe(401);
    const url = /resource_metadata="([^"]+)"/.exec(response.headers.get("www-authenticate"))[1];
    for (const place of [url, `${server.origin}/.well-known/oauth-protected-resource`]) {
      expect(await (await fetch(place)).json()).toMatchObject({
        resource: server.url,
        authorization_servers: [`${issuer.url}/`],
        scopes_supported: ["manage"],
      });
    }
  });

  test("/sse and /messages lead to a resource of their own, whose tokens are good", async () => {
    const resource = `${server.origin}/sse`;
    for (const refused of [await fetch(resource), await post(`${server.origin}/messages`, {})]) {
      const url = /resource_metadata="([^"]+)"/.exec(refused.headers.get("www-authenticate"))[1];
      expect(await (await fetch(url)).json()).toMatchObject({ resource });
    }
    const authorization = `Bearer ${await issuer.token({ sub: "u1", aud: resource })}`;
    const stream = await fetch(resource, { headers: { authorization } });
    await stream.body?.cancel();
    expect(stream.status).toBe(200);
  });

  test("the token says who calls, and openai/subject does not", async () => {
    const token = await issuer.token({ sub: "u1", aud: server.url });
    const result = await resultOf(server, token, "whoami", { "openai/subject": "u2", "openai/locale": "fr-CA" });
    expect(result.content[0].text).toBe(`u1@${new URL(issuer.url).host} fr-CA`);
  });

  test("bad tokens are refused", async () => {
    const good = { sub: "u1", aud: server.url };
    const tokens = [
      await issuer.token({ ...good, exp: 1000 }),
      await issuer.token({ ...good, exp: undefined }),
      await issuer.token({ ...good, aud: "https://other.example/mcp" }),
      await issuer.token({ ...good, iss: "https://other.example/" }),
      await issuer.token(good, (await generateKeyPair("RS256")).privateKey),
      new UnsecuredJWT({ ...good, iss: `${issuer.url}/` }).setExpirationTime("1h").encode(),
      "nonsense",
    ];
    for (const token of tokens) {
      const response = await callAs(server, token, "whoami");
      expect([response.status, response.headers.get("www-authenticate")]).toEqual([
        401,
        expect.stringContaining("invalid_token"),
      ]);
    }
  });
});

test("a mixed app is open but for what has scopes, or leads to it, or needs a user's secret", async () => {
  const server = await serve([dir, "--oauth-issuer", issuer.url, "--mixed-auth"]);
  const { tools } = (await (await post(server.url, { method: "tools/list" })).json()).result;
  const scoped = [{ type: "oauth2", scopes: ["manage"] }];
  expect(tools.slice(0, 3).map((tool) => [tool.securitySchemes, tool._meta.securitySchemes])).toEqual([
    [[{ type: "noauth" }], [{ type: "noauth" }]],
    [scoped, scoped],
    [scoped, scoped],
  ]);
  expect((await resultOf(server, undefined, "whoami")).content[0].text).toBe("anonymous ");
  const plain = await issuer.token({ sub: "u1", aud: server.url });
  for (const [token, name] of [
    [undefined, "admin"],
    [undefined, "via"],
    [plain, "admin"],
    [undefined, "ask"],
  ]) {
    const result = await resultOf(server, token, name);
    expect(result).toMatchObject({
      isError: true,
      _meta: { "mcp/www_authenticate": [expect.stringMatching(/resource_metadata=.*error=.*error_description=/)] },
    });
  }
  const manager = await issuer.token({ sub: "u1", aud: server.url, scope: "x manage" });
  expect((await resultOf(server, manager, "via")).content[0].text).toBe("secret plans");
});
