import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll } from "vitest";
import { ensurePostgres } from "../../scripts/postgres.js";
import { launchPostgres, sql } from "./postgres-server.js";
import { addressOf } from "./shared.js";

export { freePort, POSTGRES_PASSWORD, sql, unprivileged } from "./postgres-server.js";

const cleanUps: (() => Promise<void>)[] = [];
afterAll(async () => {
  await Promise.allSettled(cleanUps.map((cleanUp) => cleanUp()));
});

function databasesOf(server: string) {
  return {
    /** The URL of a new, empty database. */
    async newDatabase(clauses = "") {
      const name = `test_${randomBytes(6).toString("hex")}`;
      await sql(server, `CREATE DATABASE ${name} ${clauses}`);
      return new URL(name, server).href;
    },
    async dump(of: string, ...flags: string[]) {
      const { stdout } = await promisify(execFile)(join(ensurePostgres(), "pg_dump"), [...flags, of]);
      // Newer versions put a random key on the lines that start with a backslash.
      return stdout.replace(/^\\(?:un)?restrict .*$/gm, "");
    },
  };
}

/** The PostgreSQL that all test files share. `url` is that of a new, empty database. */
export async function sharedPostgres() {
  const databases = databasesOf(await addressOf("postgres"));
  return { ...databases, url: await databases.newDatabase() };
}

/** A PostgreSQL of this test file's own, for tests that stop it. It is removed when the file ends. */
export async function startPostgres() {
  const { url, start, stop, remove } = await launchPostgres();
  cleanUps.push(remove);
  return { ...databasesOf(url), url, start, stop, restart: () => stop().then(start) };
}
