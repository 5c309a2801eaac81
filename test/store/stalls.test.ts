// Each test holds the store up until the things that must not wait for it have happened. So no test reads a clock.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Store } from "../../server/store/index.js";
import { eventually } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { startPostgres } from "../support/postgres.js";
import { call, connect, serve } from "../support/serve.js";
import { tcpProxy } from "../support/tcp-proxy.js";

const app = folder({
  "gptserve.yaml": "backgroundAfter: 1\ndrainTimeout: 0.1",
  "tools.gpt": `Name: hello

#!sys.echo hello

---
Name: slow

#!/bin/sh
sleep 1.2; printf slow

---
Name: make
Metadata: background: true

#!/bin/sh
printf made > "$GPTSCRIPT_WORKSPACE_DIR/made.txt"

---
Name: show

#!/bin/sh
cat "$GPTSCRIPT_WORKSPACE_DIR/made.txt" 2>/dev/null || printf nothing

---
Name: wait
Metadata: background: true

#!/bin/sh
sleep 60
`,
});

/** Another process takes the write lock, and keeps it until the function that this gives is called. */
async function holdLock(dataDir: string) {
  const script = `const db = new (require("libsql"))(process.argv[1], { timeout: 20000 });
    db.exec("BEGIN IMMEDIATE"); console.log("held"); process.stdin.on("end", () => db.exec("COMMIT")).resume()`;
  const child = spawn(process.execPath, ["-e", script, join(dataDir, "gptserve.db")], { cwd: repoRoot });
  onTestFinished(() => void child.kill());
  await once(child.stdout, "data");
  return () => once(child.stdin.end() && child, "exit");
}

function openStore(options: { dataDir?: string; databaseUrl?: string }) {
  const store = new Store({ dataDir: folder(), ...options });
  onTestFinished(() => store.close());
  return store;
}

const isPending = (work: Promise<unknown>) => Promise.race([work, "pending"]).then((first) => first === "pending");
const get = (origin: string, path: string) => fetch(origin + path);

async function statusOf(client, started, wanted: string) {
  const { runId } = started.structuredContent;
  const ask = () => call(client, "gptserve_run_status", { runId, waitSeconds: 0 });
  await eventually(async () => (await ask()).structuredContent.status === wanted, 60);
}

describe("while another process holds SQLite's write lock", () => {
  test("reads go on, and writes land in order once it is released", async () => {
    const dataDir = folder();
    const records = openStore({ dataDir }).records("a");
    await records.set("k", 0);
    const release = await holdLock(dataDir);
    const writes = Promise.all([1, 2, 3].map((n) => records.set("k", n)));
    expect(await openStore({ dataDir }).records("a").keepFirst("k", 9)).toBe(0);
    expect(await records.get("k")).toBe(0);
    expect(await isPending(writes)).toBe(true);
    await release();
    await writes;
    expect(await openStore({ dataDir }).records("a").get("k")).toBe(3);
  });

  test("a new store opens once it is released, and closing one ends its wait", async () => {
    const dataDir = folder();
    const release = await holdLock(dataDir);
    const [kept, closed] = [openStore({ dataDir }), openStore({ dataDir })];
    const [write, lost] = [kept, closed].map((store) => store.records("a").set("k", 1));
    await expect(kept.checkWritable()).rejects.toThrow("no answer");
    await Promise.all([expect(lost).rejects.toThrow("was closed"), closed.close()]);
    await release();
    await write;
    expect(await kept.records("a").get("k")).toBe(1);
  });

  test("a write fails with the cause if it is never released, and the store stays usable", async () => {
    const [old, fresh] = [folder(), folder()];
    const stores = [old, fresh].map((dataDir) => openStore({ dataDir }).records("a"));
    await stores[0].set("k", 0);
    const releases = await Promise.all([old, fresh].map(holdLock));
    for (const error of await Promise.all(stores.map((records) => records.set("k", 1).catch((error) => error)))) {
      expect(error).toMatchObject({ code: "unavailable", message: expect.stringMatching(/another process.*locked/) });
      expect(error.message).not.toContain("backup");
    }
    for (const release of releases) await release();
    expect(await Promise.all(stores.map((records) => records.keepFirst("new", 2)))).toEqual([2, 2]);
  });

  test("a server starts, answers and stops, and a run waits its turn", async () => {
    const dataDir = folder();
    const flags = [app, "--data-dir", dataDir, "--auth", "link"];
    await (await serve(flags)).stop();
    const release = await holdLock(dataDir);
    const server = await serve(flags);
    const client = await connect(server.url);
    expect((await call(client, "slow")).text).toBe("slow");
    const run = call(client, "wait");
    for (const path of ["/healthz", "/readyz", "/metrics"]) expect((await get(server.origin, path)).status).toBe(200);
    expect((await call(client, "hello")).text).toBe("hello");
    await client.listResources();
    expect(await isPending(run)).toBe(true);
    await release();
    await statusOf(client, await run, "running");
    await holdLock(dataDir);
    await server.stop();
    expect(await server.exited).toBe(0);
    expect(server.log()).not.toContain("locked");
  });
});

describe("PostgreSQL", async () => {
  const postgres = await startPostgres();
  const replica = async (url: string, ...more: string[]) => {
    const server = await serve([app, "--database-url", url, "--data-dir", folder(), "--auth", "link", ...more]);
    return { server, client: await connect(server.url) };
  };

  test("that is silent holds up only the calls that need it, which succeed when it answers", async () => {
    const proxy = await tcpProxy(await postgres.newDatabase());
    const { server, client } = await replica(proxy.url);
    const started = await call(client, "wait");
    await statusOf(client, started, "running");
    proxy.silence();
    const status = call(client, "gptserve_run_status", { runId: started.structuredContent.runId, waitSeconds: 0 });
    const answers = await Promise.all([
      ...["hello", "show"].map(async (name) => (await call(client, name)).text),
      ...["/healthz", "/readyz"].map(async (path) => (await get(server.origin, path)).status),
      get(server.origin, "/metrics").then((response) => response.text()),
      client.listResources(),
    ]);
    expect(answers.slice(0, 5)).toEqual(["hello", "nothing", 200, 503, expect.stringContaining("store_up 0")]);
    expect(await isPending(status)).toBe(true);
    proxy.resume();
    expect((await status).structuredContent.status).toBe("running");
    await eventually(async () => (await get(server.origin, "/readyz")).ok);

    proxy.silence();
    expect((await call(client, "slow")).text).toBe("slow");
    await server.stop();
    expect(await server.exited).toBe(0);
  });

  test("that is known to be silent is not asked for what callers can do without", async () => {
    const proxy = await tcpProxy(await postgres.newDatabase());
    const store = openStore({ databaseUrl: proxy.url });
    await store.records("a").set("k", 1);
    proxy.silence();
    const needed = store.records("a").get("k");
    await eventually(async () => {
      let wasAsked = false;
      const read = () => {
        wasAsked = true;
        return needed;
      };
      await expect(store.unlessSilent(read)).rejects.toThrow("no answer");
      return !wasAsked;
    });
    await expect(store.records("a").get("k")).rejects.toThrow("the database gave no answer in time");
    await Promise.all([expect(needed).rejects.toMatchObject({ code: "unavailable" }), store.close()]);
  });

  test("is reached anew while every open connection is dead and in use", async () => {
    const proxy = await tcpProxy(await postgres.newDatabase());
    const store = openStore({ databaseUrl: proxy.url });
    const records = store.records("a");
    await records.set("k", 1);
    const fillPool = () => Array.from({ length: 10 }, () => records.get("k"));
    await Promise.all(fillPool());
    proxy.failOver();
    const doomed = Promise.race(fillPool()).catch(() => {});
    expect(await store.unlessSilent(() => records.get("k"))).toBe(1);
    expect(await isPending(doomed)).toBe(true);
  });

  test("that is only slow is waited for", async () => {
    const store = openStore({ databaseUrl: await postgres.newDatabase() });
    const db = await store.database();
    const { rows } = await store.unlessSilent(() => db.sql`SELECT 1 AS n FROM pg_sleep(1.7)`.execute(db));
    expect(rows).toEqual([{ n: 1 }]);
  });

  test("brings a command the files of another replica's run, even just after a failover", async () => {
    const url = await postgres.newDatabase();
    const proxy = await tcpProxy(url);
    const [here, there] = await Promise.all([replica(url), replica(proxy.url, "--no-worker")]);
    expect((await call(there.client, "show")).text).toBe("nothing");
    await statusOf(here.client, await call(here.client, "make"), "succeeded");
    proxy.failOver();
    expect((await call(there.client, "show")).text).toBe("made");
  });
});
