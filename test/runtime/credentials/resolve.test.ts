import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createLogger } from "../../../server/base/index.js";
import { loadOptionsOf } from "../../../server/core/load-options.js";
import { createAppModels, createVault, runtimeOptionsOf } from "../../../server/core/services.js";
import { resolveSettings } from "../../../server/features/settings.js";
import { loadSources, type Tool } from "../../../server/loader/index.js";
import { EVERYONE } from "../../../server/runtime/credentials/vault/vault.js";
import { createRuntime } from "../../../server/runtime/runtime.js";
import { Store } from "../../../server/store/index.js";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";

const sh = (head: string, body: string) => `Name: ${head}\n\n#!/bin/sh\n${body}`;
const SAVE =
  'echo "$KEY $GPTSCRIPT_CREDENTIAL_EXPIRATION$GPTSCRIPT_EXISTING_CREDENTIAL" > "$GPTSCRIPT_WORKSPACE_DIR/seen"';
const user = (name: string, reference: string) =>
  sh(`${name}\nCredential: ${reference}\nParam: key: k`, `${SAVE}; echo $KEY`);
const TOOLS = [
  sh(
    "count",
    `cd "$GPTSCRIPT_WORKSPACE_DIR"; echo "run $GPTSCRIPT_EXISTING_CREDENTIAL" >> runs
while [ -e hold ]; do sleep 0.02; done
echo "{\\"env\\":{\\"KEY\\":\\"$GPTSERVE_USER-key-$(grep -c run runs)\\"}$EXTRA}"`,
  ),
  user("kept", "count as api"),
  user("unkept", "count"),
  user("fleeting", `count as api with ',"ephemeral":true' as extra`),
  user("checked", "count as api checked with v2"),
  user("expiring", `count as api with ',"expiresAt":"2999-01-01T01:00:00+01:00"' as extra`),
  "Name: sharer\nShare Credential: count as api",
  user("shared", "sharer"),
  sh("any", 'echo "{\\"env\\":{\\"$ENV\\":\\"$VAL\\"}}"'),
  user("steered", `any as own with \${key} as env and value as val`),
  user("valued", `any with KEY as env and \${key} as val`),
  sh("noisy", "echo marker; echo marker >&2; exit 3"),
  user("failing", "noisy"),
  sh("garbled", "echo marker"),
  user("confused", "garbled"),
  "Name: thinker\n\nMake up a key.",
  user("thinking", "thinker"),
  user("asking", "github.com/gptscript-ai/credential as asked with KEY as env"),
  user("circle", "circle as api"),
  sh("rejected\nCredential: count as api", "exit 77"),
  `Name: server\nCredential: count as api\n\n#!sys.daemon ${process.execPath} \${GPTSCRIPT_TOOL_DIR}/daemon.cjs`,
  "Name: ping\nTools: server\n\n#!http://server.daemon.gptscript.local/",
];
const dir = folder({
  "tools.gpt": TOOLS.join("\n\n---\n"),
  "daemon.cjs": `require("http").createServer((_, r) => r.end([...process.env.KEY].join(" "))).listen(process.env.PORT, "127.0.0.1")`,
});
const settings = await resolveSettings([dir], {});
const vault = createVault(settings, new Store(settings));
const { tools, problems } = await loadSources(settings.sources, loadOptionsOf(settings));
const models = createAppModels(settings);
const operator = { ask: async () => ({ KEY: "entered" }) };
const runtime = createRuntime({
  ...runtimeOptionsOf(settings, false),
  operator,
  cacheReplies: false,
  log: createLogger(),
  models,
  defaultModel: models.defaultModel,
  vault,
});
afterAll(() => runtime.close());

let users = 0;
function newUser() {
  const caller = { id: `u${++users}`, workspace: folder() };
  const path = (name: string) => join(caller.workspace, name);
  const run = async (name: string, args = {}, signal = new AbortController().signal) => {
    const tool = tools.find((one) => one.name === name) as Tool;
    return (await runtime.run({ tool, input: JSON.stringify(args), caller, signal })).text.trim();
  };
  const read = (name: string) => readFileSync(path(name), "utf8").trim();
  const seen = (name: string, args = {}) => run(name, args).then(() => read("seen"));
  return { id: caller.id, path, run, read, seen };
}

test("each user's key is stored, hidden in results, and not set by an argument", async () => {
  expect(problems).toEqual([]);
  for (const { id, run, seen } of [newUser(), newUser()]) {
    expect(await run("kept")).toBe("[hidden]");
    expect(await seen("kept", { key: "mine" })).toBe(`${id}-key-1`);
    expect(await seen("shared")).toBe(`${id}-key-1`);
    expect(await seen("checked")).toBe(`${id}-key-2`);
    expect(await seen("checked")).toBe(`${id}-key-2`);
  }
});

test.each(["unkept", "fleeting"])("the credential of %s is not stored", async (name) => {
  const { id, run, seen } = newUser();
  await run(name);
  expect(await seen(name)).toBe(`${id}-key-2`);
  expect(await vault.list(id)).toEqual([]);
});

test("only the provider sees an expired credential, and the tool learns the new expiry", async () => {
  const { id, seen, read } = newUser();
  await vault.set(id, "api", { env: { KEY: "old" }, expiresAt: "2001-01-01T00:00:00Z", refreshToken: "again" });
  expect(await seen("expiring")).toBe(`${id}-key-1 2999-01-01T00:00:00Z`);
  expect(JSON.parse(read("runs").slice(4))).toMatchObject({
    toolName: "api",
    env: { KEY: "old" },
    refreshToken: "again",
  });
});

test("parallel calls resolve once, though the first caller leaves", async () => {
  const { id, run, path, read } = newUser();
  writeFileSync(path("hold"), "");
  const first = new AbortController();
  const leaving = run("kept", {}, first.signal);
  const staying = Promise.all([run("kept"), run("kept")]);
  await eventually(() => existsSync(path("runs")));
  first.abort(new Error("left"));
  await expect(leaving).rejects.toThrow("left");
  rmSync(path("hold"));
  expect(await staying).toEqual(["[hidden]", "[hidden]"]);
  expect(read("runs")).toBe("run");
  expect(await vault.get(id, "api")).toMatchObject({ env: { KEY: `${id}-key-1` } });
});

test("a caller's argument gives a value, but never a variable's name", async () => {
  const { id, run, seen } = newUser();
  expect(await seen("valued", { key: "abc" })).toBe("abc");
  for (const key of ["NODE_OPTIONS", "OTHER"]) await expect(run("steered", { key })).rejects.toThrow("may not set");
  await expect(run("valued", { key: 'a","HTTP_PROXY":"b' })).rejects.toThrow("may not set");
  expect(await vault.list(id)).toEqual([]);
});

test.each([
  ["failing", '"noisy" exited with code 3'],
  ["confused", '"garbled" printed something that is not a JSON object'],
  ["thinking", '"thinker" failed: a credential tool may not call a model'],
  ["circle", '"circle" needs itself'],
])("the provider of %s is named, and its output is not shown", async (name, words) => {
  const message = await newUser().run(name).catch(String);
  expect(message).toContain(words);
  expect(message).not.toContain("marker");
});

test("exit code 77 forgets the credential", async () => {
  const { id, run, seen } = newUser();
  await expect(run("rejected")).rejects.toThrow('"api" was forgotten');
  expect(await seen("kept")).toBe(`${id}-key-2`);
});

test("users never share a daemon's key, and a new key gets a new daemon", async () => {
  const [ann, bob] = [newUser(), newUser()];
  const ping = async ({ run }: typeof ann) => (await run("ping")).replaceAll(" ", "");
  expect(await Promise.all([ann, bob, ann].map(ping))).toEqual([ann, bob, ann].map(({ id }) => `${id}-key-1`));
  await vault.set(ann.id, "api", { env: { KEY: "newer" } });
  expect(await ping(ann)).toBe("newer");
});

test("a shared credential is renewed for all only by its refresh token", async () => {
  const [ann, bob] = [newUser(), newUser()];
  const expired = { env: { KEY: "old" }, expiresAt: "2001-01-01T00:00:00Z" };
  await vault.set(EVERYONE, "api", expired);
  await ann.run("kept");
  expect(await vault.get(EVERYONE, "api")).toMatchObject(expired);
  await vault.set(EVERYONE, "api", { ...expired, refreshToken: "again" });
  await bob.run("kept");
  await expect(bob.run("rejected")).rejects.toThrow(/code 77$/);
  expect(await vault.get(EVERYONE, "api")).toMatchObject({ env: { KEY: `${bob.id}-key-1` } });
  await vault.delete(EVERYONE, "api");
});

test("what one user enters never renews a shared credential", async () => {
  await vault.set(EVERYONE, "asked", { env: { KEY: "old" }, expiresAt: "2001-01-01T00:00:00Z", refreshToken: "r" });
  await expect(newUser().run("asking")).rejects.toThrow("nobody to ask");
  await vault.delete(EVERYONE, "asked");
  expect(await newUser().seen("asking")).toBe("entered");
});
