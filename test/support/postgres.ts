import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { afterAll } from "vitest";
import { ensurePostgres } from "../../scripts/postgres.js";
import { eventually } from "./cli.js";

export const POSTGRES_PASSWORD = "pw-never-printed";

const cleanUps: (() => Promise<void>)[] = [];
afterAll(async () => {
  await Promise.allSettled(cleanUps.map((cleanUp) => cleanUp()));
});

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Runs one statement on a connection of its own. */
export async function sql(url: string, text: string) {
  const client = new pg.Client(url).on("error", () => {});
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** PostgreSQL and PgBouncer refuse to run as root. */
export function unprivileged() {
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
}

/** A PostgreSQL of this test file's own, on loopback. It is removed when the file ends. */
export async function startPostgres() {
  const bin = ensurePostgres();
  const dir = mkdtempSync(join(tmpdir(), "gs-pg-"));
  const account = unprivileged();
  if (account) chownSync(dir, account.uid, account.gid);
  const options = { ...account, cwd: dir, env: { ...process.env, LC_ALL: "C" } };
  const run = (name: string, ...args: string[]) => promisify(execFile)(join(bin, name), args, options);
  writeFileSync(join(dir, "password"), POSTGRES_PASSWORD, { mode: 0o644 });
  await run("initdb", "-D", "data", "-U", "gptserve", "--pwfile=password", "-A", "md5", "-E", "UTF8", "--no-sync");
  const port = await freePort();
  const urlOf = (name: string) => `postgres://gptserve:${POSTGRES_PASSWORD}@127.0.0.1:${port}/${name}`;
  const url = urlOf("postgres");
  let child: ChildProcess | undefined;
  let databases = 0;

  const start = async () => {
    const args = ["-D", "data", "-p", `${port}`, "-h", "127.0.0.1", "-k", "", "-F", "-N", "200"];
    child = spawn(join(bin, "postgres"), args, { ...options, stdio: "ignore" });
    await eventually(() => sql(url, "SELECT 1").catch(() => undefined), 90);
  };
  /** Cuts every connection, as `pg_ctl stop` does. */
  const stop = async () => {
    if (child?.kill("SIGINT")) await once(child, "exit");
  };
  cleanUps.push(() => stop().then(() => rmSync(dir, { recursive: true, force: true })));
  await start();
  return {
    url,
    start,
    stop,
    restart: () => stop().then(start),
    /** The URL of a new, empty database. */
    async newDatabase(clauses = "") {
      const name = `test${++databases}`;
      await sql(url, `CREATE DATABASE ${name} ${clauses}`);
      return urlOf(name);
    },
    /** Newer versions put a random key on the lines that start with a backslash. */
    dump: async (of: string, ...flags: string[]) =>
      (await run("pg_dump", ...flags, of)).stdout.replace(/^\\(?:un)?restrict .*$/gm, ""),
  };
}
