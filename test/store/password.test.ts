import { expect, test } from "vitest";
import { folder } from "../support/files.js";
import { POSTGRES_PASSWORD, sharedPostgres, sql } from "../support/postgres.js";
import { call, connect, serve } from "../support/serve.js";

const postgres = await sharedPostgres();
const ODD = "p@ss/word:1";
await sql(postgres.url, `CREATE ROLE odd SUPERUSER LOGIN PASSWORD '${ODD}'`);

async function printed(script: string, flags: string[], env = {}) {
  const server = await serve([folder({ "a.gpt": `Name: show\n\n#!/bin/sh\n${script}` }), ...flags], { env });
  const { text } = await call(await connect(server.url), "show");
  expect(server.log()).not.toMatch(/never-printed|ss.word/);
  return text;
}

test("the store's password is hidden, whether a flag, a variable or the file gives it", async () => {
  const url = await postgres.newDatabase();
  const script = `echo ${url} ${POSTGRES_PASSWORD}`;
  const hidden = `${url.replace(POSTGRES_PASSWORD, "[hidden]")} [hidden]\n`;
  const config = `${folder({ "gptserve.yaml": `databaseUrl: ${url}` })}/gptserve.yaml`;
  expect(await printed(script, ["--database-url", url])).toBe(hidden);
  expect(await printed(script, [], { GPTSERVE_DATABASE_URL: url })).toBe(hidden);
  expect(await printed(script, ["--config", config])).toBe(hidden);
});

test("it is hidden as written and as decoded, in either place of the URL", async () => {
  const { host, pathname } = new URL(await postgres.newDatabase());
  const written = encodeURIComponent(ODD);
  for (const url of [`odd:${written}@${host}${pathname}`, `odd@${host}${pathname}?password=${written}`]) {
    expect(await printed(`echo '${written}' '${ODD}'`, ["--database-url", `postgres://${url}`])).toBe(
      "[hidden] [hidden]\n",
    );
  }
});

test("commands do not inherit PGPASSWORD when it is the store's", async () => {
  const url = (await postgres.newDatabase()).replace(`:${POSTGRES_PASSWORD}`, "");
  const env = { PGPASSWORD: POSTGRES_PASSWORD };
  expect(await printed('echo "<$PGPASSWORD>"', ["--database-url", url], env)).toBe("<>\n");
  expect(await printed('echo "<$PGPASSWORD>"', [], env)).toBe("<[hidden]>\n");
});

test("a tool's own database URL reaches it, and its password no caller", async () => {
  const env = { SHOP_DB: "mysql://shop:long-enough-1@db/shop", DEV_DB: "postgres://postgres:postgres@db/dev" };
  expect(await printed("echo $SHOP_DB; echo $SHOP_DB | wc -c | tr -d ' '; echo $DEV_DB; echo postgres", [], env)).toBe(
    "mysql://shop:[hidden]@db/shop\n35\npostgres://postgres[hidden]db/dev\npostgres\n",
  );
});
