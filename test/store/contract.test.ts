import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, describe, expect, test, vi } from "vitest";
import { Vault } from "../../server/runtime/credentials/vault/vault.js";
import { Store, sharedCounters } from "../../server/store/index.js";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { POSTGRES_PASSWORD, sql, startPostgres } from "../support/postgres.js";

const postgres = await startPostgres();
const opened: Store[] = [];
afterAll(() => Promise.all(opened.map((store) => store.close())));

// A locale that sorts unlike bytes, where this PostgreSQL can have one.
const newDatabase = () =>
  postgres.newDatabase("TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'").catch(() => postgres.newDatabase());

const query = async (db, text: string) => (await db.sql.raw(text).execute(db)).rows;

async function place(engine: string) {
  const dataDir = folder();
  const databaseUrl = engine === "postgres" ? await newDatabase() : undefined;
  const open = () => opened[opened.push(new Store({ dataDir, databaseUrl })) - 1] as Store;
  const contents = async () => (databaseUrl ? postgres.dump(databaseUrl) : readFileSync(join(dataDir, "gptserve.db")));
  return { open, contents, dataDir, databaseUrl: databaseUrl as string };
}

describe.each(["sqlite", "postgres"])("a store on %s", async (engine) => {
  const { open } = await place(engine);
  const [store, other] = [open(), open()];

  test("migrates once when several open it at the same moment", async () => {
    const all = await Promise.all([store, other, open(), open()].map((one) => one.database()));
    const versions = await query(all[0], "SELECT version FROM versions ORDER BY version");
    expect(versions?.[0]).toEqual({ version: 1 });
    expect(versions?.at(-1)).toEqual({ version: versions?.length });
  });

  test("keeps, replaces, expires and hands out records", async () => {
    const records = store.records("plain");
    await records.set("a", { n: 1 });
    await records.set("a", { n: 2 }, 600);
    await records.set("gone", 1, -1);
    expect(await other.records("plain").list()).toEqual([["a", { n: 2 }]]);
    expect(await records.get("gone")).toBeUndefined();
    expect(await store.records("another kind").get("a")).toBeUndefined();
    const taken = await Promise.all([store, other, store].map((one) => one.records("plain").take("a")));
    expect(taken.filter(Boolean)).toEqual([{ n: 2 }]);
    const kept = await Promise.all([store, other].map((one, index) => one.records("plain").keepFirst("b", index)));
    expect(kept[0]).toBe(kept[1]);
  });

  test("lists any keys by prefix, in byte order", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."\0\x01\x02aAbB ,[\"'?%é😀"), maxLength: 4 });
    let round = 0;
    const property = fc.asyncProperty(fc.uniqueArray(text), text, async (keys, start) => {
      const records = store.records(`round ${round++}`);
      for (const key of keys) await records.set(key, key);
      const prefix = [...start].slice(0, round % 2).join("");
      const expected = keys.filter((key) => key.startsWith(prefix));
      expected.sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      expect(await records.list(prefix)).toEqual(expected.map((key) => [key, key]));
    });
    await fc.assert(property, { seed: 7, numRuns: 30 });
  });

  test("gives back numbers, bytes and text, and undoes a batch that fails", async () => {
    const db = await store.database();
    await query(db, `CREATE TABLE t (n BIGINT PRIMARY KEY, s TEXT, b ${engine === "sqlite" ? "BLOB" : "BYTEA"})`);
    const row = { n: 2 ** 50, s: "a\0?\x01", b: Buffer.from([0, 255, 1]) };
    await db.batch([db.sql`INSERT INTO t SELECT ${row.n}, ${row.s}, ${row.b} WHERE '?' <> ''`]);
    await expect(db.batch([1, row.n].map((n) => db.insertInto("t").values({ n })))).rejects.toThrow(/unique/i);
    expect(await query(db, "SELECT * FROM t")).toEqual([row]);
    expect(await query(db, "SELECT COUNT(*) AS c, SUM(n) AS s FROM t")).toEqual([{ c: 1, s: row.n }]);
  });

  test("counts hits across processes, afresh in each window", async () => {
    const [first, second] = [sharedCounters(store, 60), sharedCounters(other, 60)];
    const hits = [];
    for (const counters of [first, second, first]) hits.push((await counters.hit("k")).hits);
    expect(hits).toEqual([1, 2, 3]);
    await query(await store.database(), "UPDATE records SET expires_at = 1 WHERE kind = 'count'");
    expect(await second.hit("k")).toEqual({ hits: 1, secondsLeft: 60 });
  });

  test("refuses a newer version without touching it", async () => {
    const { open, contents } = await place(engine);
    const newer = open();
    const db = await newer.database();
    await query(db, "INSERT INTO versions (version) VALUES (999)");
    if (engine === "sqlite") await query(db, "PRAGMA journal_mode = DELETE");
    await newer.close();
    const before = await contents();
    await expect(open().records("a").set("k", 1)).rejects.toThrow(/has version 999.*Upgrade gptserve/);
    expect(await contents()).toEqual(before);
  });
});

describe("PostgreSQL", async () => {
  const { open, databaseUrl, dataDir } = await place("postgres");

  test("lets replicas take turns, and passes over a dead holder", async () => {
    const order: string[] = [];
    const work = async () => order.push("in") && (await sleep(50, true)) && order.push("out");
    await Promise.all([open(), open(), open()].map((store) => store.exclusively("turn", work)));
    expect(order.join(" ")).toBe("in out in out in out");
    await open().exclusively("turn", async () => {
      await expect(open().exclusively("turn", work, AbortSignal.abort(new Error("left")))).rejects.toThrow("left");
      await sql(databaseUrl, "UPDATE records SET expires_at = 1 WHERE kind = 'lease'");
      expect(await open().exclusively("turn", async () => "taken over")).toBe("taken over");
    });
  });

  test("fails clearly while it is down, still counts, and returns by itself", async () => {
    const store = open();
    const counters = sharedCounters(store, 60);
    await store.records("a").set("k", 1);
    await counters.hit("k");
    await postgres.stop();
    await expect(store.records("a").get("k")).rejects.toMatchObject({ code: "unavailable" });
    expect((await counters.hit("k")).hits).toBe(2);
    await postgres.start();
    expect(await store.records("a").get("k")).toBe(1);
  });

  test("never prints the password", async () => {
    for (const [wrong, cause] of [
      [databaseUrl.replace(POSTGRES_PASSWORD, `${POSTGRES_PASSWORD}x`), /authentication failed.*--database-url/],
      [databaseUrl.replace(POSTGRES_PASSWORD, `12/${POSTGRES_PASSWORD}`), /--database-url must be/],
    ] as const) {
      const { code, stderr } = await cli(["user", "list", "--database-url", wrong]);
      expect([code, stderr]).toEqual([1, expect.stringMatching(cause)]);
      expect(stderr).not.toContain(POSTGRES_PASSWORD);
    }
  });

  test("takes the key for secrets from the environment only", async () => {
    const seal = () => new Vault(open(), { dataDir }).seal("text", "test");
    await expect(seal()).rejects.toThrow(/GPTSERVE_SECRET_KEY is not set/);
    vi.stubEnv("GPTSERVE_SECRET_KEY", "the same on every replica");
    expect(await new Vault(open(), { dataDir: folder() }).open(await seal(), "test")).toBe("text");
    expect(readdirSync(dataDir)).toEqual([]);
  });
});
