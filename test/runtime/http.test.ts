import { join } from "node:path";
import { expect, test } from "vitest";
import { app } from "../support/app.js";
import { eventually } from "../support/cli.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { isAlive, pidsIn } from "../support/processes.js";
import { call } from "../support/serve.js";

const DAEMON = `Tools: Mirror
Param: word: any word

#!http://Mirror.daemon.gptscript.local/say/\${word}

---
Name: Mirror
Metadata: requestedEnvVars: WORD

#!sys.daemon (path=/ready) node

require("fs").appendFileSync("pids", process.pid + "\\n");
require("http").createServer(async (request, response) => {
  const { url, headers } = request;
  const trusted = headers["x-gptscript-daemon-token"] === process.env.GPTSCRIPT_DAEMON_TOKEN;
  response.end(JSON.stringify({ url, trusted, pid: process.pid, env: headers["x-gptscript-env"], body: String(await request.toArray()) }));
}).listen(process.env.PORT, "127.0.0.1");
`;

test("under run, a daemon gets the input and ends with the run", async () => {
  const reply = JSON.parse((await (await app(DAEMON)).run(['{"word":"a/b c"}'])).stdout);
  expect(reply).toMatchObject({
    url: "/say/a%2Fb%20c",
    trusted: true,
    body: '{"word":"a/b c"}',
    env: expect.stringContaining("WORD=a/b c"),
  });
  expect(await eventually(() => !isAlive(reply.pid))).toBe(true);
});

test("under serve, a daemon starts once, returns after a crash, and does not outlive kill -9", async () => {
  const { serve, cwd } = await app(DAEMON);
  const { client, server } = await serve();
  const pid = async () => (await call(client, "main", { word: "w" })).structuredContent.pid;
  const first = await Promise.all([pid(), pid(), pid()]);
  expect(await pidsIn(join(cwd, "pids"), 1)).toEqual([...new Set(first)]);
  process.kill(first[0], "SIGKILL");
  await eventually(() => !isAlive(first[0]));
  const second = await pid();
  expect(second).not.toBe(first[0]);
  expect((await call(client, "main", { word: ".." })).isError).toBe(true);
  await server.stop("SIGKILL");
  expect(await eventually(() => !isAlive(second), 5)).toBe(true);
});

test("a daemon that cannot start, or is not listed, is named", async () => {
  const broken = await app(
    "Tools: d\n#!http://d.daemon.gptscript.local\n---\nName: d\n#!sys.daemon sh\necho no port; exit 2",
  );
  expect((await broken.run()).stderr).toMatch(/did not start.*no port/s);
  expect((await (await app("#!http://d.daemon.gptscript.local")).run()).stderr).toMatch(
    /main\.gpt:1: .*Add "Tools: d"/,
  );
});

test("#!http posts to a URL, but a caller cannot aim it at a private address", async () => {
  const api = await mockApi(({ url }, response) => sendJson(response, "plain", url === "/bad" ? 500 : 200));
  const { serve } = await app(
    `Name: fixed\nParam: p: p\n#!${api.url}/\${p}\n---\nName: open\nParam: host: h\n#!http://\${host}:${api.port}/x`,
  );
  const { client } = await serve();
  expect((await call(client, "fixed", { p: "a?b", more: 1 })).text).toBe("plain");
  expect(api.last()).toMatchObject({ method: "POST", url: "/a%3Fb", text: '{"p":"a?b"}' });
  expect(api.last().headers["x-gptscript-env"]).toBeUndefined();
  expect(await call(client, "fixed", { p: "bad" })).toMatchObject({
    isError: true,
    text: expect.stringContaining("HTTP 500"),
  });
  for (const host of ["127.0.0.1", "localhost"])
    expect((await call(client, "open", { host })).text).toContain("--allow-private-network");
  await api.close();
});
