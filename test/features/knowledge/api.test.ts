import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { cli, eventually, startCli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { rawRequest } from "../../support/raw-http.js";
import { appTools, call, connect, post, serve } from "../../support/serve.js";

const started: ReturnType<typeof startCli>[] = [];
afterAll(async () => {
  for (const { child } of started) child.kill();
  await Promise.all(started.map(({ exited }) => exited));
});

async function start(...args: string[]) {
  const server = startCli(["knowledge", "server", "--port", "0", "--data-dir", folder(), ...args]);
  started.push(server);
  return { ...server, url: await eventually(() => /Knowledge API: (\S+)\n/.exec(server.printed.stdout)?.[1]) };
}

let url: string;
const send = (path: string, body: object) => post(url + path, JSON.stringify(body));
beforeAll(async () => {
  ({ url } = await start("--max-request-bytes", "10000"));
});

test("the commands are its clients", async () => {
  const cwd = folder({ "a.txt": "Otters hold hands.", "b.txt": "Herons wade.", "big.txt": "word ".repeat(4000) });
  const know = (...args: string[]) => cli(["knowledge", ...args], { cwd, env: { KNOW_SERVER_URL: url } });
  expect(await know("ingest", "-d", "zoo", ".")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/failed +big.txt.*--max-request-bytes/),
  });
  for (const name of ["b.txt", "big.txt"]) rmSync(join(cwd, name));
  expect(await know("ingest", "-d", "zoo", ".")).toMatchObject({
    code: 0,
    stdout: 'Dataset "zoo": 1 removed, 1 unchanged\n',
  });
  expect(JSON.parse((await know("retrieve", "-d", "zoo", "otters herons")).stdout)).toMatchObject([
    { content: "Otters hold hands." },
  ]);
  expect((await know("delete-dataset", "zoo")).code).toBe(0);
  expect((await fetch(`${url}/datasets/zoo`)).status).toBe(404);
});

test("gptserve serves its OpenAPI document, and a file name is never opened", async () => {
  const client = await connect((await serve([`${url}/openapi.json`, "--strict"], { cwd: folder() })).url);
  const tools = await appTools(client);
  expect(tools).toHaveLength(7);
  expect(tools.find(({ name }) => name === "retrieve")?.annotations?.readOnlyHint).toBe(true);
  const filename = join(folder({ "a.txt": "Walrus figures." }), "a.txt");
  await call(client, "ingest", { id: "birds", requestBodyContent: { filename, content: btoa("Puffins dive.") } });
  const found = await call(client, "retrieve", { id: "birds", requestBodyContent: { prompt: "walrus puffins" } });
  expect(JSON.parse(found.text)).toMatchObject([{ content: "Puffins dive." }]);
});

test("bad requests get their reason", async () => {
  for (const [body, status, reason] of [
    [{ filename: "a.txt" }, 400, "content"],
    [{ filename: "a.txt", content: "Plain text." }, 400, "base64"],
    [{ filename: "a.txt", content: "" }, 422, "empty"],
  ] as const) {
    const reply = await send("/datasets/bad/ingest", body);
    expect([reply.status, await reply.text()]).toEqual([status, expect.stringContaining(reason)]);
  }
  expect((await rawRequest(`${url}/datasets`, { host: "other.example" }, "GET")).status).toBe(403);
  expect((await rawRequest(`${url}/datasets`, { origin: "https://other.example" }, "GET")).status).toBe(403);
});

test("a public URL brings a secret link, and a signal stops it cleanly", async () => {
  const server = await start("--public-url", "https://know.example");
  const { origin, pathname } = new URL(server.url);
  for (const path of ["/v1/datasets", "/v1/docs", "/v1/wrong/datasets"])
    expect((await fetch(origin + path)).status).toBe(404);
  expect((await rawRequest(`${server.url}/datasets`, { host: "know.example" }, "GET")).status).toBe(200);
  expect(await (await fetch(`${server.url}/docs`)).text()).toContain(`KNOW_SERVER_URL=https://know.example${pathname}`);
  await fetch(`${server.url}/datasets/none`);
  server.child.kill();
  expect(await server.exited).toBe(0);
  expect(server.printed.stderr).toContain("refused 404");
  expect(server.printed.stderr).not.toContain(pathname);
});
