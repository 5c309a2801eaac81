import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { cli, eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { reverseProxy } from "../../support/proxy.js";
import { rawRequest } from "../../support/raw-http.js";
import { call, connect, post, serve } from "../../support/serve.js";

const TOKEN = "2marker_tokenForTheTunnel";
const app = folder({ "a.gpt": 'Name: token\n\n#!/bin/sh\necho "[$NGROK_AUTHTOKEN]"\n' });
// Every run names a loopback server, so that none can reach ngrok.
const flags = (port = 1) => [app, "--tunnel", "--tunnel-server", `127.0.0.1:${port}`];
const start = (args: string[], env = {}) => cli(["serve", "--port", "0", ...args], { env });

const readiness = async (origin: string) => {
  const response = await fetch(`${origin}/readyz`);
  return [response.status, (await response.json()).reason];
};

/** Takes the library's place. It notes what it is asked, and opens once the test has written the file "url". */
function standIn() {
  const dir = folder({
    "register.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
    "hooks.mjs": `export const resolve = (name, context, next) =>
      next(name === "@ngrok/ngrok" ? new URL("ngrok.mjs", import.meta.url).href : name, context);`,
    "ngrok.mjs": `import { existsSync, readFileSync, writeFileSync } from "node:fs";
      const file = (name) => new URL(name, import.meta.url);
      const read = (name) => (existsSync(file(name)) ? readFileSync(file(name), "utf8") : "");
      export class SessionBuilder {
        authtoken(token) { writeFileSync(file("token"), token); return this; }
        serverAddr() { return this; }
        heartbeatInterval() { return this; }
        handleHeartbeat() { return this; }
        handleDisconnection() { return this; }
        async connect() { if (read("error")) throw new Error(read("error")); return this; }
        httpEndpoint() { return this; }
        domain(name) { writeFileSync(file("domain"), name); return this; }
        async listenAndForward(origin) {
          writeFileSync(file("origin"), origin);
          while (!read("url")) await new Promise((resolve) => setTimeout(resolve, 20));
          const join = async () => {
            while (!read("drop")) await new Promise((resolve) => setTimeout(resolve, 20));
            writeFileSync(file("drop"), "");
          };
          return { url: () => read("url"), join };
        }
        async close() { writeFileSync(file("closed"), "yes"); }
      }`,
  });
  return {
    env: { NGROK_AUTHTOKEN: TOKEN, NODE_OPTIONS: `--import ${pathToFileURL(join(dir, "register.mjs"))}` },
    read: (name: string) => (existsSync(join(dir, name)) ? readFileSync(join(dir, name), "utf8") : ""),
    write: (name: string, text: string) => writeFileSync(join(dir, name), text),
  };
}

test("a tunnel publishes the secret link, lets nothing in before, and closes with the server", async () => {
  const [ngrok, proxy] = [standIn(), await reverseProxy()];
  const starting = serve([...flags(), "--tunnel-domain", "https://mine.ngrok.test/"], { env: ngrok.env });
  const origin = await eventually(() => ngrok.read("origin"));
  proxy.forwardTo(origin);
  expect((await post(`${proxy.url}/mcp`, { method: "ping" })).status).toBe(403);
  expect((await rawRequest(`${origin}/mcp`)).status).toBe(503);
  expect(await readiness(origin)).toEqual([503, "The tunnel is still opening."]);
  ngrok.write("url", proxy.url);
  const server = await starting;
  const link = /Paste into ChatGPT: (\S+)/.exec(server.log())?.[1] as string;
  expect(link).toBe(server.url.replace(origin, proxy.url));
  expect((await call(await connect(link), "token")).text.trim()).toBe("[]");
  expect((await post(`${proxy.url}/mcp`, { method: "ping" })).status).toBe(404);
  expect((await rawRequest(server.url, { host: "other.ngrok.test" })).status).toBe(403);
  expect(["token", "domain", "closed"].map(ngrok.read)).toEqual([TOKEN, "mine.ngrok.test", ""]);
  await server.stop();
  proxy.close();
  expect(ngrok.read("closed")).toBe("yes");
  expect(server.log()).not.toContain(TOKEN);
});

test("a lost tunnel shows in /readyz and the log, and comes back, even under another name", async () => {
  const ngrok = standIn();
  ngrok.write("url", "https://first.ngrok.test");
  const server = await serve(flags(), { env: ngrok.env });
  expect(await readiness(server.origin)).toEqual([200, undefined]);
  ngrok.write("error", `The account of Ada has no token ${TOKEN}\nERR_NGROK_107`);
  ngrok.write("drop", "yes");
  await eventually(() => /tunnel is down.*\n.*still down.*ERR_NGROK_107.*Check NGROK_AUTHTOKEN/.test(server.log()));
  expect(await readiness(server.origin)).toEqual([
    503,
    expect.stringMatching(/^The tunnel has been down for \d+ s, and ngrok refuses it with ERR_NGROK_107\.$/),
  ]);
  expect((await fetch(`${server.origin}/healthz`)).status).toBe(200);
  expect((await call(await connect(server.url), "token")).text.trim()).toBe("[]");
  ngrok.write("url", "https://second.ngrok.test");
  ngrok.write("error", "");
  await eventually(() => /is back.*\n.*changed from https:..first\S+ to https:..second/.test(server.log()));
  expect(await readiness(server.origin)).toEqual([200, undefined]);
  const statusUnder = async (host: string) => (await rawRequest(server.url, { host })).status;
  expect([await statusUnder("first.ngrok.test"), await statusUnder("second.ngrok.test")]).toEqual([403, 200]);
  expect(server.log()).not.toContain(TOKEN);
});

test("a file of certificates that is missing is named", async () => {
  const { code, stderr } = await start(flags(), { NGROK_AUTHTOKEN: TOKEN, NGROK_CONNECT_CAS: "missing.pem" });
  expect(code).toBe(1);
  expect(stderr).toMatch(/missing\.pem.*Set NGROK_CONNECT_CAS/);
});

test("a rejected token is not repeated", async () => {
  const ngrok = standIn();
  ngrok.write("error", `The authtoken is invalid.\nYour authtoken: ${TOKEN}\nERR_NGROK_107`);
  const { code, stderr } = await start(flags(), ngrok.env);
  expect(code).toBe(1);
  expect(stderr).toMatch(/ERR_NGROK_107.*Check NGROK_AUTHTOKEN/);
  expect(stderr).not.toContain(TOKEN);
});

test.each([
  [[], /NGROK_AUTHTOKEN is not set.*dashboard\.ngrok\.com/],
  [["--public-url", "https://a.test"], /both set.*Keep one/],
])("without a token, or with %j, it says what to do", async (more, message) => {
  expect(await start([...flags(), ...more])).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});

test.each(["refuses", "stays silent"])(
  "when the network %s, the real library's failure ends the server",
  async (how) => {
    const service = createServer((socket) => socket.on("error", () => {}).resume());
    await once(service.listen(0, "127.0.0.1"), "listening");
    const { port } = service.address() as AddressInfo;
    if (how === "refuses") service.close();
    const { code, stdout, stderr } = await start([...flags(port), "--tunnel-timeout", "1"], { NGROK_AUTHTOKEN: TOKEN });
    service.close();
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toMatch(/tunnel did not open.*Check the network/);
    expect(stderr).not.toContain(TOKEN);
  },
  20_000,
);
