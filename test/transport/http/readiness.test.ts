import { once } from "node:events";
import { rmSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { POSTGRES_PASSWORD, startPostgres } from "../../support/postgres.js";
import { rawRequest } from "../../support/raw-http.js";
import { serve } from "../../support/serve.js";

const app = folder({ "a.gpt": "Name: a\n\n#!sys.echo a\n" });
const READY = [200, { status: "ok" }];
const NO_STORE = [503, { status: "unavailable", reason: "The store does not answer." }];
const ask = async (url: string) => {
  const response = await fetch(url);
  return [response.status, await response.json()];
};

test("/readyz answers any host, without the secret link", async () => {
  const { origin } = await serve([app, "--auth", "link"]);
  expect(await ask(`${origin}/readyz`)).toEqual(READY);
  expect((await rawRequest(`${origin}/readyz`, { host: "replica-7.example" }, "GET")).status).toBe(200);
});

test("a damaged SQLite file is named in the log, and not to the caller", async () => {
  const data = folder({ "gptserve.db": "not a database ".repeat(100) });
  const server = await serve([app, "--data-dir", data]);
  expect(await ask(`${server.origin}/readyz`)).toEqual(NO_STORE);
  await eventually(() => /not ready: .*the store cannot be opened/.test(server.log()));
  rmSync(join(data, "gptserve.db"));
  expect(await ask(`${server.origin}/readyz`)).toEqual(READY);
});

test("a PostgreSQL that stops or hangs fails /readyz until it is back, and never /healthz", async ({
  onTestFinished,
}) => {
  const postgres = await startPostgres();
  const url = new URL(postgres.url);
  const port = Number(url.port);
  const sockets: Socket[] = [];
  let isHung = false;
  const relay = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    sockets.push(near);
    if (isHung) near.cork();
    near.on("error", () => {}).on("close", () => far.destroy());
    far.on("error", () => {}).on("close", () => near.destroy());
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void relay.close());
  url.port = `${(relay.address() as AddressInfo).port}`;
  const server = await serve([app, "--database-url", url.href, "--no-worker"]);
  const readyz = () => ask(`${server.origin}/readyz`);
  const expectBack = () => expect.poll(readyz, { timeout: 30_000 }).toEqual(READY);
  expect(await readyz()).toEqual(READY);

  isHung = true;
  for (const socket of sockets) socket.cork();
  const opened = sockets.length;
  expect(await Promise.all(Array.from({ length: 30 }, readyz))).toEqual(Array(30).fill(NO_STORE));
  // The store itself tries one a second.
  expect(sockets.length - opened).toBeLessThan(7);
  expect(await ask(`${server.origin}/healthz`)).toEqual(READY);
  isHung = false;
  for (const socket of sockets) socket.uncork();
  await expectBack();

  await postgres.stop();
  expect(await readyz()).toEqual(NO_STORE);
  await postgres.start();
  await expectBack();
  await eventually(() => server.log().match(/the store answers again/g)?.length === 2);
  expect(server.log().match(/not ready: .*/g)).toEqual([expect.stringMatching(/no answer in 2 s/), expect.any(String)]);
  expect(server.log()).not.toContain(POSTGRES_PASSWORD);
  await server.stop();
});
