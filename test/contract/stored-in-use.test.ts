// Stores whose server was killed in the middle of its work, and the names under which users' things are kept.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import Database from "libsql";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cli, eventually } from "../support/cli.js";
import { fakeModel } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { requestToken, signIn } from "../support/oauth.js";
import { sharedPostgres, sql } from "../support/postgres.js";
import { call as callTool, connect, type Served, serve } from "../support/serve.js";
import { ACCOUNT, appFolder, caller, ENV, FLAGS } from "./stored/app.js";

const STORED = join(import.meta.dirname, "stored");
const sha256 = (text: string, length: number) => createHash("sha256").update(text).digest("hex").slice(0, length);
const stores = readdirSync(STORED)
  .filter((name) => /^\d+$/.test(name))
  .flatMap((version) => ["sqlite", "postgres"].map((engine) => ({ version, engine })));

describe.for(stores)("version $version in $engine", ({ version, engine }) => {
  const read = (name: string) => readFileSync(join(STORED, version, name));
  const ids = JSON.parse(String(read(`${engine}.json`)));
  const env: Record<string, string> = { ...ENV };
  let model: Awaited<ReturnType<typeof fakeModel>>;
  let server: Served;
  let call: ReturnType<typeof caller>;
  const printed = async (...args: string[]) => {
    const { code, stdout, stderr } = await cli(args, { env });
    expect(code, stderr).toBe(0);
    return stdout;
  };
  const askedWith = (text: string) => model.requests.filter(({ messages }) => JSON.stringify(messages).includes(text));

  beforeAll(async () => {
    const app = appFolder();
    env.GPTSERVE_DATA_DIR = folder(engine === "sqlite" ? { "gptserve.db": gunzipSync(read("sqlite.db.gz")) } : {});
    if (engine === "postgres") {
      env.GPTSERVE_DATABASE_URL = await (await sharedPostgres()).newDatabase();
      await sql(env.GPTSERVE_DATABASE_URL, String(gunzipSync(read("postgres.sql.gz"))));
    } else {
      // A server resumes only the runs of its own app, whose id is this hash of where its sources are.
      const database = new Database(join(env.GPTSERVE_DATA_DIR, "gptserve.db"));
      database.exec(`UPDATE runs SET app = '${sha256(app, 16)}'`);
      database.close();
    }
    model = await fakeModel(() => "Done.");
    // On a busy machine a short lease could lapse, and the run would be resumed twice.
    server = await serve([app, ...FLAGS, "--run-lease", "30"], { env: { ...env, ...model.env, BAKER: "the reader" } });
    call = caller(server.url, await signIn(server, ACCOUNT));
  });
  afterAll(() => server?.stop().then(model.close));

  test("keeps its account, under the same id and with the same workspace", async () => {
    expect(await printed("user", "list")).toContain(`reader\t${ids.userId}`);
    expect((await call("workspace")).content[0].text).toBe(join(env.GPTSERVE_DATA_DIR, "workspaces", ids.workspace));
  });

  test("takes its refresh token", async () => {
    const form = { grant_type: "refresh_token", client_id: ids.clientId, refresh_token: ids.refreshToken };
    const { access_token, error } = await requestToken(server, form);
    expect(error).toBeUndefined();
    expect((await caller(server.url, access_token)("workspace")).content[0].text).toContain(ids.workspace);
  });

  test("keeps the credentials of a user, of everyone and of the owner", async () => {
    expect((await call("keys")).content[0].text).toBe(Buffer.from("swordfish-ü").toString("hex"));
    expect(await printed("credential", "--shared", "show", "maps")).toContain("for-everyone");
    expect(await printed("credential", "show", "mail")).toContain("the-owners");
  });

  test("serves a finished run and its file", async () => {
    const { result, files } = (await call("gptserve_run_status", { runId: ids.finished })).structuredContent;
    expect(result.content).toEqual([{ type: "text", text: "wrote rye" }]);
    expect(await (await fetch(files[0].url.replace("https://bakery.example", server.origin))).text()).toBe("rye");
  });

  test("resumes an unfinished run, and repeats none of its steps", async () => {
    const run = await eventually(async () => {
      const { structuredContent } = await call("gptserve_run_status", { runId: ids.unfinished, waitSeconds: 5 });
      return !["queued", "running"].includes(structuredContent.status) && structuredContent;
    }, 90);
    expect(run).toMatchObject({ status: "succeeded", result: { content: [{ text: "Done." }] } });
    const results = askedWith("Knead twice").map(({ messages }) => messages.filter(({ role }) => role === "tool"));
    expect(results).toMatchObject([[{ content: "rye by the writer" }, { content: "rye by the writer" }]]);
  });

  test("continues a chat", async () => {
    await call("talk", { conversationId: ids.conversationId, message: "Who am I?" });
    const said = askedWith("Who am I?")[0].messages.map(({ content }) => content);
    expect(said.slice(-3)).toEqual(["I am Ada.", "Hello, Ada.", "Who am I?"]);
  });

  test("searches its dataset", async () => {
    const [passage] = JSON.parse(await printed("knowledge", "retrieve", "-d", "handbook", "When does it open?"));
    expect(passage.content).toContain("The bakery opens at seven on weekdays.");
  });
});

test("the shared workspace and a folder's datasets keep their names", async () => {
  const env = { GPTSERVE_DATA_DIR: folder() };
  const notes = join(folder({ "My notes/a.md": "Opens at seven." }), "My notes");
  const client = await connect((await serve([appFolder(), "--knowledge", notes], { env })).url);
  expect((await callTool(client, "workspace")).text).toBe(join(env.GPTSERVE_DATA_DIR, "workspaces", "default"));
  // A chat holds on to a passage's id.
  const dataset = `My_notes-${sha256(notes, 8)}`;
  const { results } = JSON.parse((await callTool(client, "search", { query: "seven" })).text);
  expect(results[0].id).toBe(`${dataset}/${sha256(`${dataset}\n${join(notes, "a.md")}`, 16)}-0`);
  await cli(["knowledge", "askdir", "--path", notes, "seven"], { env });
  const { stdout } = await cli(["knowledge", "list-datasets"], { env });
  expect(stdout).toContain(`askdir-${sha256(JSON.stringify([notes, true]), 32)}`);
});
