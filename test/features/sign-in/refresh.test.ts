import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Store } from "../../../server/store/index.js";
import { folder } from "../../support/files.js";
import { type Account, addUser, authorize, requestToken } from "../../support/oauth.js";
import { sharedPostgres } from "../../support/postgres.js";
import { post, type Served, serve } from "../../support/serve.js";

const app = folder({ "a.gpt": "#!sys.echo\nhi" });

describe.each(["SQLite", "two replicas on PostgreSQL"])("on %s", (kind) => {
  const dataDir = folder();
  let databaseUrl: string | undefined;
  let replicas: Served[];
  let ada: Account;
  let turn = 0;
  const next = () => replicas[turn++ % replicas.length];

  beforeAll(async () => {
    databaseUrl = kind === "SQLite" ? undefined : (await sharedPostgres()).url;
    const store = databaseUrl ? ["--database-url", databaseUrl] : [];
    ada = await addUser(dataDir, "ada", ...store);
    const args = [app, "--auth", "oauth", "--public-url", "https://notes.example", "--data-dir", dataDir, ...store];
    const options = { env: { GPTSERVE_SECRET_KEY: "k".repeat(43) } };
    replicas = await Promise.all(Array.from({ length: databaseUrl ? 2 : 1 }, () => serve(args, options)));
  }, 180_000);

  /** Brings every expiry in the store that much nearer. */
  async function pass(seconds: number) {
    const store = new Store({ dataDir, databaseUrl });
    onTestFinished(() => store.close());
    const records = (await store.database()).updateTable("records");
    await records.set((eb) => ({ expires_at: eb("expires_at", "-", seconds * 1000) })).execute();
  }

  const statusWith = async ({ access_token }) =>
    (await post(next().url, { method: "tools/list" }, { authorization: `Bearer ${access_token}` })).status;

  async function session() {
    const request = await authorize(next(), ada);
    const refresh = ({ refresh_token }) =>
      requestToken(next(), { grant_type: "refresh_token", client_id: request.client_id, refresh_token });
    const first = await requestToken(next(), request);
    return { first, refresh, atOnce: (length: number) => Promise.all(Array.from({ length }, () => refresh(first))) };
  }

  test("ten refreshes at once each get tokens that outlive the grace", async () => {
    const { refresh, atOnce } = await session();
    const answers = await atOnce(10);
    expect(await Promise.all(answers.map(statusWith))).toEqual(Array(10).fill(200));
    await pass(121);
    for (const kept of answers) expect(await statusWith(await refresh(kept))).toBe(200);
  });

  test("reuse does not prolong the grace, and after it ends the sign-in", async () => {
    const { first, refresh } = await session();
    const second = await refresh(first);
    await pass(90);
    const third = await refresh(first);
    expect(await statusWith(third)).toBe(200);
    await pass(31);
    expect((await refresh(first)).error).toBe("invalid_grant");
    expect([await statusWith(second), await statusWith(third)]).toEqual([401, 401]);
    expect((await refresh(second)).error).toBe("invalid_grant");
  });

  test("a grace gives 50 pairs of tokens, and more requests end nothing", async () => {
    const { first, refresh } = await session();
    const answers = [];
    while (answers.length < 52) answers.push(await refresh(first));
    expect(answers.map(({ error }) => error)).toEqual([
      ...Array(50).fill(undefined),
      ...Array(2).fill("too_many_requests"),
    ]);
    expect(await statusWith(await refresh(answers[0]))).toBe(200);
  });
});
