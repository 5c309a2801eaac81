// Has the command in STORED_BY write the stores of version STORED_VERSION. `vitest run --mode stored` runs this.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import Database from "libsql";
import { expect, test } from "vitest";
import { cli, eventually } from "../../support/cli.js";
import { fakeModel } from "../../support/fake-model.js";
import { folder } from "../../support/files.js";
import { authorize, requestToken } from "../../support/oauth.js";
import { sharedPostgres } from "../../support/postgres.js";
import { serve } from "../../support/serve.js";
import { ACCOUNT, appFolder, caller, ENV, FLAGS } from "./app.js";

const { STORED_BY, STORED_VERSION } = process.env;
if (!STORED_BY || !STORED_VERSION)
  throw new Error("Set STORED_BY to a gptserve.js, and STORED_VERSION to its version.");
const into = join(import.meta.dirname, STORED_VERSION);
const bin = resolve(STORED_BY);

test.for(["sqlite", "postgres"])("writes a store in %s", async (engine) => {
  const postgres = engine === "postgres" ? await sharedPostgres() : undefined;
  const url = await postgres?.newDatabase();
  const dataDir = folder();
  const env = { ...ENV, GPTSERVE_DATA_DIR: dataDir, ...(url && { GPTSERVE_DATABASE_URL: url }) };
  const printed = async (args: string[], stdin?: string) => {
    const { code, stdout, stderr } = await cli(args, { env, bin, stdin });
    expect(code, stderr).toBe(0);
    return stdout;
  };
  await printed(["user", "add", ACCOUNT.user], `${ACCOUNT.password}\n`);
  const [, userId] = (await printed(["user", "list"])).split(/\s/);
  await printed(["credential", "--user", userId, "set", "weather", "WEATHER_KEY"], "swordfish-ü\n");
  await printed(["credential", "--shared", "set", "maps", "MAPS_KEY"], "for-everyone\n");
  await printed(["credential", "set", "mail", "MAIL_KEY"], "the-owners\n");
  const documents = folder({ "hours.md": "The bakery opens at seven on weekdays." });
  await printed(["knowledge", "ingest", "-d", "handbook", documents]);

  const knead = [{ name: "knead", arguments: { flour: "rye" } }];
  const model = await fakeModel((_, index) => ["Hello, Ada.", knead, knead][index] ?? new Promise(() => {}));
  const server = await serve([appFolder(), ...FLAGS], { bin, env: { ...env, ...model.env, BAKER: "the writer" } });
  const grant = await authorize(server, ACCOUNT);
  const tokens = await requestToken(server, grant);
  const call = caller(server.url, tokens.access_token);
  const { conversationId } = (await call("talk", { message: "I am Ada." })).structuredContent;
  const finished = (await call("note", { text: "rye" })).structuredContent.runId;
  await call("gptserve_run_status", { runId: finished, waitSeconds: 30 });
  const workspace = basename((await call("workspace")).content[0].text);
  const unfinished = (await call("bake")).structuredContent.runId;
  await eventually(() => model.requests.length === 4);
  await server.stop("SIGKILL");
  await model.close();

  mkdirSync(into, { recursive: true });
  const save = (name: string, content: string | Buffer) => writeFileSync(join(into, name), content, { flag: "wx" });
  if (postgres) {
    // As statements that any version's client can send.
    const dump = await postgres.dump(url, "--inserts", "--no-owner", "--no-privileges");
    save("postgres.sql.gz", gzipSync(dump.replace(/^(--|SET (?!check_function_bodies)\w+ = \S+;$).*\n/gm, "")));
  } else {
    const copy = join(folder(), "copy.db");
    new Database(join(dataDir, "gptserve.db")).exec(`VACUUM INTO '${copy}'`);
    save("sqlite.db.gz", gzipSync(readFileSync(copy)));
  }
  const ids = { userId, workspace, clientId: grant.client_id, refreshToken: tokens.refresh_token };
  save(`${engine}.json`, `${JSON.stringify({ ...ids, conversationId, finished, unfinished }, null, 2)}\n`);
});
