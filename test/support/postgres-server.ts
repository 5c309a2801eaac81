import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { ensurePostgres } from "../../scripts/postgres.js";
import { eventually } from "./cli.js";

export const POSTGRES_PASSWORD = "pw-never-printed";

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

/** A new PostgreSQL on loopback. The caller removes it. */
export async function launchPostgres() {
  const bin = ensurePostgres();
  const dir = mkdtempSync(join(tmpdir(), "gs-pg-"));
  const account = unprivileged();
  if (account) chownSync(dir, account.uid, account.gid);
  const options = { ...account, cwd: dir, env: { ...process.env, LC_ALL: "C" } };
  writeFileSync(join(dir, "password"), POSTGRES_PASSWORD, { mode: 0o644 });
  const flags = ["-D", "data", "-U", "gptserve", "--pwfile=password", "-A", "md5", "-E", "UTF8", "--no-sync"];
  await promisify(execFile)(join(bin, "initdb"), flags, options);
  const port = await freePort();
  const url = `postgres://gptserve:${POSTGRES_PASSWORD}@127.0.0.1:${port}/postgres`;
  let child: ChildProcess | undefined;

  const start = async () => {
    const args = ["-D", "data", "-p", `${port}`, "-h", "127.0.0.1", "-k", "", "-F", "-N", "300"];
    child = spawn(join(bin, "postgres"), args, { ...options, stdio: "ignore" });
    await eventually(() => sql(url, "SELECT 1").catch(() => undefined), 90);
  };
  /** Cuts every connection, as `pg_ctl stop` does. */
  const stop = async () => {
    if (child?.kill("SIGINT")) await once(child, "exit");
  };
  await start();
  return { url, start, stop, remove: () => stop().then(() => rmSync(dir, { recursive: true, force: true })) };
}
