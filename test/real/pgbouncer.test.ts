import { execFileSync, spawn } from "node:child_process";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, describe, expect, test } from "vitest";
import { debianProgram } from "../../scripts/outside-programs.js";
import { cli, eventually, startCli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { freePort, POSTGRES_PASSWORD, sql, startPostgres, unprivileged } from "../support/postgres.js";
import { call, connect, serve } from "../support/serve.js";

const program = debianProgram("pgbouncer");
const postgres = await startPostgres();
const dir = mkdtempSync(join(tmpdir(), "gs-bouncer-"));
chmodSync(dir, 0o755);
const children = [];
afterAll(() => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(dir, { recursive: true, force: true });
});

/** The URL of a new database behind a PgBouncer that is told only where to listen and who may sign in. */
async function behindPgBouncer(...settings: string[]) {
  const url = new URL(await postgres.newDatabase());
  const port = await freePort();
  const file = join(dir, `${port}.ini`);
  writeFileSync(join(dir, "users.txt"), `"gptserve" "${POSTGRES_PASSWORD}"\n`);
  const listening = ["listen_addr = 127.0.0.1", `listen_port = ${port}`, "unix_socket_dir =", "auth_file = users.txt"];
  const lines = ["[databases]", `* = host=127.0.0.1 port=${url.port}`, "[pgbouncer]", ...listening, ...settings];
  writeFileSync(file, `${lines.join("\n")}\n`);
  children.push(spawn(program, [file], { ...unprivileged(), cwd: dir, stdio: "ignore" }));
  url.port = `${port}`;
  await eventually(() => sql(url.href, "SELECT 1").catch(() => undefined));
  return url.href;
}

const app = folder({
  "square.gpt": "Name: square\nParam: n: a number\nMetadata: background: true\n\n#!/bin/sh\necho $((N * N))",
});
const docs = folder({ "parking.md": "# Parking\n\nVisitors park in the north garage." });

test.each([
  ["its default settings", []],
  ["transaction pooling", ["pool_mode = transaction"]],
])(
  "two servers and two workers share runs and documents behind PgBouncer with %s",
  async (_, settings) => {
    // The timeout only turns a long wait for a session into an error, which would show in a result or a log.
    const url = await behindPgBouncer("query_wait_timeout = 4", ...settings);
    const flags = () => [app, "--database-url", url, "--data-dir", folder()];
    const workers = [0, 1].map(() => startCli(["worker", ...flags()]));
    children.push(...workers.map(({ child }) => child));
    const servers = await Promise.all([0, 1].map(() => serve([...flags(), "--no-worker", "--knowledge", docs])));
    await eventually(() => workers.every(({ printed }) => printed.stdout.includes("Working on")), 90);
    const clients = await Promise.all(servers.map((server) => connect(server.url)));
    const numbers = Array.from({ length: 60 }, (_, n) => n);
    const results = await Promise.all(
      numbers.map(async (n) => {
        const { runId } = (await call(clients[n % 2], "square", { n: `${n}` })).structuredContent;
        return eventually(async () => {
          const found = await call(clients[(n + 1) % 2], "gptserve_run_status", { runId, waitSeconds: 20 });
          expect(found.isError, found.text).toBeFalsy();
          return found.structuredContent.result?.content[0].text;
        });
      }),
    );
    expect(results).toEqual(numbers.map((n) => `${n * n}\n`));
    await eventually(async () => (await call(clients[1], "search", { query: "garage" })).text.includes("parking.md"));
    const logs = [...workers.map(({ printed }) => printed.stderr), ...servers.map(({ log }) => log())];
    expect(logs.join()).not.toMatch(/warn (?! refused 405)|error /);
  },
  180_000,
);

test("a PgBouncer that has no free session is named as a cause", async () => {
  const url = await behindPgBouncer("default_pool_size = 1");
  const holder = new pg.Client(url).on("error", () => {});
  await holder.connect();
  await holder.query("SELECT 1");
  const { code, stderr } = await cli(["runs", "list", "--database-url", url]);
  await holder.end();
  expect([code, stderr]).toEqual([1, expect.stringMatching(/no answer in time.*PgBouncer/)]);
});

describe("a database with a self-signed certificate", async () => {
  const [key, certificate] = [join(dir, "server.key"), join(dir, "server.crt")];
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"];
  const args = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate, ...subject];
  execFileSync(debianProgram("openssl"), args, { stdio: "ignore" });
  chmodSync(key, 0o644);
  const tls = ["client_tls_sslmode = allow", `client_tls_key_file = ${key}`, `client_tls_cert_file = ${certificate}`];
  const url = (await behindPgBouncer(...tls)).replace("127.0.0.1", "localhost");
  const list = (options: string) => cli(["runs", "list", "--database-url", `${url}?${options}`]);

  test("is refused under sslmode=require, with the ways out", async () => {
    const { code, stderr } = await list("sslmode=require");
    expect(code).toBe(1);
    expect(stderr).toMatch(/self.signed.*sslrootcert=FILE.*sslmode=no-verify/s);
    expect(stderr).not.toMatch(/SECURITY WARNING|never-printed/);
  });

  test.each([`sslmode=require&sslrootcert=${certificate}`, "sslmode=no-verify"])(
    "way out %# works",
    async (options) => {
      expect(await list(options)).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/warn/i) });
    },
  );
});
