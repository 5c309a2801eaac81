import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test } from "vitest";
import { cli, eventually, startCli } from "../../support/cli.js";
import { fakeModel } from "../../support/fake-model.js";
import { folder } from "../../support/files.js";
import { POSTGRES_PASSWORD, sql, startPostgres } from "../../support/postgres.js";
import { call, connect, post, serve } from "../../support/serve.js";

const postgres = await startPostgres();
// Slow enough for two turns to overlap.
const model = await fakeModel(({ messages }) =>
  sleep(300, `heard ${messages.filter(({ role }) => role === "user").length}`),
);
const workers: ReturnType<typeof startCli>[] = [];
afterAll(async () => {
  for (const { child } of workers) child.kill("SIGKILL");
  await model.close();
});

const marks = folder();
const app = folder({
  "gptserve.yaml":
    "runLease: 3\nrateLimit: 0\ntools:\n  square: {background: true, idempotent: true}\n  once: {background: true}",
  "square.gpt": "Name: square\nParam: n: a number\n\n#!/bin/sh\nsleep 0.3; echo $((N * N))",
  "once.gpt": `Name: once\n\n#!/bin/sh\ncd ${marks}; echo started >> log; until [ -e go ]; do sleep 0.1; done; echo done`,
  "talk.gpt": "Name: talk\nChat: true\n\nTalk.",
});

/** Each process has a data folder of its own, as on another machine. */
const flags = (url: string) => [app, "--database-url", url, "--data-dir", folder()];
const startServer = (url: string, ...more: string[]) =>
  serve([...flags(url), "--no-worker", ...more], { env: model.env });

async function startWorker(url: string) {
  const worker = startCli(["worker", ...flags(url)]);
  workers.push(worker);
  await eventually(() => worker.printed.stdout.includes("Working on") || worker.child.exitCode, 90);
  expect(worker.child.exitCode, worker.printed.stderr).toBeNull();
  return worker;
}

type Client = Awaited<ReturnType<typeof connect>>;
const start = async (client: Client, tool: string, args = {}) =>
  ((await call(client, tool, args)).structuredContent as { runId: string }).runId;
const statusOf = async (client: Client, runId: string, waitSeconds = 0) =>
  (await call(client, "gptserve_run_status", { runId, waitSeconds })).structuredContent;
const succeeded = (text: string) => ({ status: "succeeded", result: { content: [{ text: `${text}\n` }] } });

test("200 runs outlive a killed worker and a database restart, and either server reads them", async () => {
  const url = await postgres.newDatabase();
  const servers = await Promise.all([startServer(url), startServer(url)]);
  const clients = await Promise.all(servers.map((server) => connect(server.url)));
  const ids = await Promise.all(Array.from({ length: 200 }, (_, n) => start(clients[n % 2], "square", { n: `${n}` })));
  expect(new Set(ids).size).toBe(200);
  const count = async (where: string) => Number((await sql(url, `SELECT COUNT(*) FROM runs WHERE ${where}`))[0].count);
  expect(await count("status = 'queued'")).toBe(200);

  const [doomed, survivor] = await Promise.all([startWorker(url), startWorker(url)]);
  const held = `status = 'running' AND owner LIKE '% ${doomed.child.pid} %'`;
  await eventually(async () => (await count("status = 'succeeded'")) >= 20 && (await count(held)) > 3, 90);
  doomed.child.kill("SIGKILL");
  await eventually(async () => (await count("status = 'succeeded'")) >= 70, 90);
  expect(await count("status = 'queued'")).toBeGreaterThan(0);
  await postgres.stop();
  const refused = await call(clients[0], "square", { n: "1" });
  expect(refused).toMatchObject({ isError: true, text: expect.stringContaining("not started") });
  expect(await (await fetch(`${servers[1].origin}/metrics`)).text()).toContain("gptserve_store_up 0");
  // The worker lives through steps that end while the database is away.
  await eventually(() => survivor.printed.stderr.includes("waits for the store"));
  await postgres.start();

  await eventually(async () => (await count("status IN ('queued', 'running')")) === 0, 90).catch(async () => {
    const left = await sql(url, "SELECT id, status, attempts, owner FROM runs WHERE status IN ('queued', 'running')");
    const log = survivor.printed.stderr.replace(/^.* succeeded\n/gm, "");
    throw new Error(`${left.length} left, such as ${JSON.stringify(left[0])}; exit ${survivor.child.exitCode}\n${log}`);
  });
  for (const client of clients) {
    const found = await Promise.all(ids.map((id) => statusOf(client, id)));
    expect(found).toMatchObject(ids.map((_, n) => succeeded(`${n * n}`)));
  }
  expect(await count("attempts > 1")).toBeGreaterThan(0);
  expect(await (await fetch(`${servers[1].origin}/metrics`)).text()).toContain('gptserve_runs{status="succeeded"} 200');
  survivor.child.kill("SIGTERM");
  expect(await survivor.exited).toBe(0);
  expect([survivor.printed.stderr, ...servers.map(({ log }) => log())].join()).not.toContain(POSTGRES_PASSWORD);
}, 400_000);

test("a worker finishes the step under way on SIGTERM", async () => {
  const url = await postgres.newDatabase();
  const [server, worker] = await Promise.all([startServer(url), startWorker(url)]);
  const client = await connect(server.url);
  const id = await start(client, "once");
  await eventually(() => existsSync(join(marks, "log")));
  worker.child.kill("SIGTERM");
  await eventually(() => worker.printed.stderr.includes("stopping on SIGTERM"));
  writeFileSync(join(marks, "go"), "");
  expect(await worker.exited).toBe(0);
  // A server without --no-worker takes over whatever is left.
  await serve(flags(url));
  expect(await statusOf(client, id, 30)).toMatchObject(succeeded("done"));
  expect(readFileSync(join(marks, "log"), "utf8")).toBe("started\n");
});

test("replicas share the secret link, chats and rate limits", async () => {
  const url = await postgres.newDatabase();
  const servers = await Promise.all([0, 1].map(() => startServer(url, "--auth", "link", "--rate-limit", "30")));
  expect(new URL(servers[0].url).pathname).toBe(new URL(servers[1].url).pathname);
  const clients = await Promise.all(servers.map((server) => connect(server.url)));
  const first = await call(clients[0], "talk", { message: "hello" });
  const { conversationId } = first.structuredContent as { conversationId: string };
  const turns = await Promise.all(clients.map((client) => call(client, "talk", { message: "more", conversationId })));
  expect(turns.map(({ text }) => text.slice(0, 7)).sort()).toEqual(["heard 2", "heard 3"]);
  const ping = async (index: number) => (await post(servers[index].url, { method: "ping" })).status;
  expect(await ping(1)).toBe(200);
  for (let sent = 0; sent < 30; sent++) await ping(0);
  expect(await ping(1)).toBe(429);
});

test.each([
  [["worker", app], /needs PostgreSQL.*gptserve serve/],
  [["serve", app, "--no-worker"], /nothing would work on runs/],
])("SQLite is refused with a way out: %#", async (args, message) => {
  expect(await cli(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});

test("a worker goes on after the queue could not mark its jobs as done", async () => {
  const url = await postgres.newDatabase();
  const [server] = await Promise.all([startServer(url), startWorker(url)]);
  const client = await connect(server.url);
  await statusOf(client, await start(client, "square", { n: "1" }), 30);
  await sql(
    url,
    `CREATE FUNCTION refuse() RETURNS trigger AS $$ BEGIN RAISE 'not now'; END $$ LANGUAGE plpgsql;
     CREATE TRIGGER refuse BEFORE DELETE ON gptserve_queue._private_jobs FOR EACH ROW EXECUTE FUNCTION refuse()`,
  );
  const ids = [];
  for (const n of ["2", "3", "4", "5"]) ids.push(await sleep(60).then(() => start(client, "square", { n })));
  await statusOf(client, ids[0], 30);
  await sleep(1000);
  await sql(url, "DROP TRIGGER refuse ON gptserve_queue._private_jobs");
  expect(await statusOf(client, await start(client, "square", { n: "6" }), 30)).toMatchObject(succeeded("36"));
});
