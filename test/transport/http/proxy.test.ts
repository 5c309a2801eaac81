import { auth, type OAuthClientProvider } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { folder } from "../../support/files.js";
import { BRIDGES, openWidget } from "../../support/host/index.js";
import { mockApi } from "../../support/mock-api.js";
import { type Account, addUser, signIn } from "../../support/oauth.js";
import { reverseProxy } from "../../support/proxy.js";
import { call, connect, post, type Served, serve } from "../../support/serve.js";

const app = folder({
  "a.gpt": "Name: hi\nMetadata: widget: card\n\n#!sys.echo\nhello\n",
  "public/dot.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="37" height="37"/>',
  "widgets/card.tsx": `import { useState } from "react";
    import { publicUrl } from "gptserve/widget";
    export default function Card() {
      const [width, setWidth] = useState(0);
      return <p>{width} wide<img alt="" src={publicUrl("dot.svg")} onLoad={(event) => setWidth(event.currentTarget.naturalWidth)} /></p>;
    }`,
});
const PING = { method: "ping" };

let browser: Browser;
let proxy: Awaited<ReturnType<typeof reverseProxy>>;
beforeAll(async () => {
  [browser, proxy] = await Promise.all([launchBrowser({ own: true }), reverseProxy()]);
  // The proxy's certificate is its own work.
  await (await browser.newBrowserCDPSession()).send("Security.setIgnoreCertificateErrors", { ignore: true });
});
afterAll(() => Promise.all([browser?.close(), proxy?.close()]));

async function publish(flags: string[], command = "serve") {
  const server = await serve([app, "--public-url", proxy.url, ...flags], { command });
  proxy.forwardTo(server.origin);
  return server;
}

async function clientOn(transport: Transport) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport);
  onTestFinished(() => client.close());
  return client;
}

describe("under the secret link", () => {
  let server: Served;
  let link: string;
  beforeAll(async () => {
    server = await publish([], "dev");
    link = /Paste into ChatGPT: (\S+)/.exec(server.log())?.[1] as string;
  }, 180_000);
  afterAll(() => server.stop());

  test("every transport works, and only with the secret", async () => {
    const old = await clientOn(new SSEClientTransport(new URL(link.replace("/mcp", "/sse"))));
    for (const client of [await connect(link), await connect(link, "modern"), old]) {
      expect((await call(client, "hi")).text).toContain("hello");
    }
    expect((await post(`${proxy.url}/mcp`, PING)).status).toBe(404);
  });

  test.each(BRIDGES)("a widget loads its public file in %s", async (bridge) => {
    const { frame, errors, violations } = await openWidget(browser, {
      client: await connect(link),
      tool: "hi",
      bridge,
    });
    await frame.getByText("37 wide").waitFor();
    expect(await frame.locator("img").getAttribute("src")).toContain(`${proxy.url}/public/`);
    expect([...errors, ...violations]).toEqual([]);
  });

  test("the playground is closed, except on the machine itself", async () => {
    const page = await browser.newPage();
    expect((await page.goto(`${proxy.url}/playground`))?.status()).toBe(403);
    for (const path of ["mcp", "chat", "events"]) {
      expect((await post(`${proxy.url}/playground/${path}`, PING)).status).toBe(403);
    }
    expect((await post(`${server.origin}/playground/mcp`, PING)).status).toBe(200);
  });
});

describe("under OAuth", () => {
  let accounts: Account[];
  const bearer = async (account: Account) => ({
    authorization: `Bearer ${await signIn({ origin: proxy.url }, account)}`,
  });
  beforeAll(async () => {
    const dataDir = folder();
    accounts = [];
    for (const name of ["first", "second", "third"]) accounts.push(await addUser(dataDir, name));
    await publish(["--auth", "oauth", "--data-dir", dataDir, "--rate-limit", "10"]);
  }, 180_000);

  test("the SDK's client goes from a 401, through the sign-in page, to a call", async () => {
    const home = await mockApi((_request, response) => void response.end("signed in"));
    onTestFinished(() => void home.close());
    const [page, kept, serverUrl] = [await browser.newPage(), new Map(), new URL(`${proxy.url}/mcp`)];
    const authProvider: OAuthClientProvider = {
      redirectUrl: `${home.url}/back`,
      clientMetadata: { redirect_uris: [`${home.url}/back`], token_endpoint_auth_method: "none" },
      clientInformation: () => kept.get("client"),
      saveClientInformation: (value) => void kept.set("client", value),
      tokens: () => kept.get("tokens"),
      saveTokens: (value) => void kept.set("tokens", value),
      codeVerifier: () => kept.get("verifier"),
      saveCodeVerifier: (value) => void kept.set("verifier", value),
      redirectToAuthorization: async (url) => void (await page.goto(url.href)),
    };
    const attempt = () => clientOn(new StreamableHTTPClientTransport(serverUrl, { authProvider }));
    await expect(attempt()).rejects.toThrow("Unauthorized");
    expect(new URL(page.url()).origin).toBe(proxy.url);
    for (const [name, value] of Object.entries(accounts[0] as Account)) await page.fill(`[name=${name}]`, value);
    await page.click("[value=allow]");
    await page.getByText("signed in", { exact: true }).waitFor();
    const answer = new URL(page.url()).searchParams;
    expect(answer.get("iss")).toBe(proxy.url);
    await auth(authProvider, { serverUrl, authorizationCode: answer.get("code") as string });
    expect((await call(await attempt(), "hi")).text).toContain("hello");
  });

  test("an SSE session and a rate limit are each one user's, though all share an address", async () => {
    const [mine, theirs] = await Promise.all(accounts.slice(1).map(bearer));
    expect((await fetch(`${proxy.url}/sse`)).status).toBe(401);
    let messages = "";
    const watching: typeof fetch = (url, init) => {
      messages = String(url);
      return fetch(url, init);
    };
    const options = { requestInit: { headers: mine }, fetch: watching };
    const client = await clientOn(new SSEClientTransport(new URL(`${proxy.url}/sse`), options));
    expect((await post(messages, PING)).status).toBe(401);
    const statuses = [];
    for (let sent = 0; sent < 11; sent++) statuses.push((await post(messages, PING, theirs)).status);
    expect(statuses).toEqual([...Array(10).fill(404), 429]);
    expect((await call(client, "hi")).text).toContain("hello");
  });
});
