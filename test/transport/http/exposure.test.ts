import { beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { rawRequest } from "../../support/raw-http.js";
import { call, connect, type Served, serve } from "../../support/serve.js";

const dir = folder({ "a.gpt": "#!sys.echo\nhi" });
const statusOf = async (...args: Parameters<typeof rawRequest>) => (await rawRequest(...args)).status;

describe("by default", () => {
  let server: Served;
  beforeAll(async () => {
    server = await serve([dir]);
  });

  test.each([
    { host: "evil.example" },
    { host: "localhost.evil.example" },
    { host: "evil.example@localhost" },
    { origin: "https://evil.example" },
    { origin: "null" },
    { origin: "https://chatgpt.com" },
    { "x-forwarded-host": "localhost, a.ngrok.example" },
    { forwarded: 'for=x;host="a.example"' },
  ])("%j is refused, naming the setting", async (headers) => {
    expect(await rawRequest(server.url, headers)).toMatchObject({
      status: 403,
      text: expect.stringContaining("--public-url"),
    });
    await eventually(() => server.log().includes("refused 403"));
  });

  test("a loopback origin gets CORS", async () => {
    const origin = "http://localhost:6274";
    const preflight = await rawRequest(
      server.url,
      { origin, "access-control-request-headers": "mcp-method" },
      "OPTIONS",
    );
    expect(preflight).toMatchObject({
      status: 204,
      headers: { "access-control-allow-origin": origin, "access-control-allow-headers": "mcp-method" },
    });
    expect(await rawRequest(server.url, { origin })).toMatchObject({
      status: 200,
      headers: { "access-control-allow-origin": origin },
    });
  });

  test("a form cannot post, and /healthz answers any host", async () => {
    expect(await statusOf(server.url, { "content-type": "text/plain" })).toBe(415);
    expect(await statusOf(`${server.origin}/healthz`, { host: "evil.example" }, "GET")).toBe(200);
  });
});

describe("with --public-url", () => {
  const args = [dir, "--public-url", "https://app.example/"];

  test("only the secret link works, and it outlives a restart", async () => {
    const server = await serve(args);
    const { pathname } = new URL(server.url);
    expect(pathname).toMatch(/^\/mcp\/[\w-]{43}$/);
    expect(server.log()).toContain(`Paste into ChatGPT: https://app.example${pathname}`);
    expect((await call(await connect(server.url), "a")).text).toBe("hi");
    expect(
      await statusOf(server.url, {
        host: "app.example",
        "x-forwarded-host": "app.example",
        origin: "https://chatgpt.com",
      }),
    ).toBe(200);
    expect(await statusOf(server.url, { host: "other.example" })).toBe(403);
    for (const url of [`${server.origin}/mcp`, server.url.slice(0, -1), `${server.url}/x`])
      expect(await statusOf(url)).toBe(404);
    await server.stop();
    expect(
      server
        .log()
        .split("\n")
        .filter((line) => line.includes("refused") && line.includes(pathname.slice(5, 30))),
    ).toEqual([]);
    expect(new URL((await serve(args)).url).pathname).toBe(pathname);
    expect(new URL((await serve([...args, "--data-dir", folder()])).url).pathname).not.toBe(pathname);
  });

  test("--auth none must be asked for", async () => {
    const { origin } = await serve([...args, "--auth", "none"]);
    expect(await statusOf(`${origin}/mcp`, { host: "app.example" })).toBe(200);
  });
});
