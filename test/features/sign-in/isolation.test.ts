import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { cli, eventually } from "../../support/cli.js";
import { fakeModel } from "../../support/fake-model.js";
import { folder } from "../../support/files.js";
import { fakeIssuer } from "../../support/issuer.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { post, serve } from "../../support/serve.js";

const issuer = await fakeIssuer();
const api = await mockApi(({ url, headers }, response) => {
  const key = headers["x-key"];
  sendJson(response, { error: url === "/bad" ? `bad key ${key}` : undefined }, !key ? 401 : url === "/bad" ? 400 : 200);
});
afterAll(() => Promise.all([issuer.close(), api.close()]));
const API = `openapi: 3.0.0
servers: [{url: "${api.url}"}]
security: [{key: []}]
components: {securitySchemes: {key: {type: apiKey, in: header, name: X-Key}}}
paths: {/good: {get: {operationId: good}}, /bad: {get: {operationId: bad}}}`;

/** Follows the link in a result, and types `secret` into the page's form. */
async function enter(text: string, secret: string) {
  const link = /http:\/\/127[^\s"]+\/[\w-]{20,}/.exec(text)?.[0] ?? expect.unreachable(text);
  const inputs = (await (await fetch(link)).text()).match(/<input[^>]*>/g) ?? [];
  const fields = inputs.map((input) => [
    /name="([^"]*)"/.exec(input)[1],
    /type="hidden"/.test(input) ? /value="([^"]*)"/.exec(input)[1] : secret,
  ]);
  expect((await fetch(link, { method: "POST", body: new URLSearchParams(fields) })).status).toBe(200);
}

test("each user has their own keys, files and chats", async () => {
  const model = await fakeModel(() => "hello");
  const tools = [
    "Name: talk\nChat: true\nChat.",
    ...["read", "write"].map(
      (name) => `Name: ${name}\nParam: filename: f\nParam: content: c\nTools: sys.${name}\n#!sys.call sys.${name}`,
    ),
    "Name: where\n#!printenv GPTSCRIPT_WORKSPACE_DIR",
  ];
  const cwd = folder({ "api.yaml": API, "a.gpt": tools.join("\n---\n") });
  // The workspaces lie inside the tools' folder, which built-ins may otherwise read.
  const server = await serve([".", "--oauth-issuer", issuer.url, "--workspace", "files"], { cwd, env: model.env });
  const [ann, bob] = await Promise.all(
    ["ann", "../bob"].map(async (sub) => {
      const authorization = `Bearer ${await issuer.token({ sub, aud: server.url })}`;
      return async (name: string, args = {}) => {
        const { result } = await (
          await post(server.url, { method: "tools/call", params: { name, arguments: args } }, { authorization })
        ).json();
        return { ...result, text: result.content[0].text };
      };
    }),
  );
  await enter((await ann("good")).text, "key-of-ann");
  await enter((await bob("good")).text, "key-of-bob");
  for (const [user, key] of [
    [ann, "key-of-ann"],
    [bob, "key-of-bob"],
    [ann, "key-of-ann"],
  ] as const) {
    expect((await user("good")).isError).toBeUndefined();
    expect(api.last().headers["x-key"]).toBe(key);
    expect(api.last().headers.authorization).toBeUndefined();
  }
  await ann("write", { filename: "diary.txt", content: "dear diary" });
  expect((await ann("read", { filename: "diary.txt" })).text).toBe("dear diary");
  const annsFile = join((await ann("where")).text.trim(), "diary.txt");
  for (const filename of ["diary.txt", annsFile, annsFile.slice(cwd.length + 1)]) {
    expect((await bob("read", { filename })).text).not.toContain("dear diary");
  }
  const { conversationId } = (await ann("talk", { message: "hi" })).structuredContent;
  expect((await bob("talk", { conversationId, message: "me too" })).text).toContain("no such conversation");
  expect((await ann("talk", { conversationId, message: "again" })).isError).toBeUndefined();
  await model.close();
});

test("a secret that tools print and an API echoes appears nowhere", async () => {
  const MARKER = "mark3r/s3cret+value";
  const model = await fakeModel(({ messages }) =>
    messages.length > 2 ? "done" : ["leak", "crash", "bad", "daemon"].map((name) => ({ name })),
  );
  const uses =
    "Credential: github.com/gptscript-ai/credential as mine with KEY as env and Key as message and key as field";
  const source = [
    "Name: main\nChat: true\nContext: ctx\nTools: leak, crash, bad from api.yaml, daemon\ngo",
    `Name: ctx\n${uses}\n#!printenv KEY`,
    `Name: leak\n${uses}\n#!/bin/sh\nprintf %s "$KEY" | head -c 8; sleep 0.3; printf '%s\\n' "$KEY" | tail -c +9; printf %s "$KEY" | base64`,
    `Name: crash\n${uses}\n#!/bin/sh\necho "$KEY" >&2; exit 1`,
    `Name: daemon\nTools: d\n#!http://d.daemon.gptscript.local`,
    `Name: d\n${uses}\n#!sys.daemon node\nconsole.log("up with " + process.env.KEY); require("http").createServer((_, r) => r.end("has " + process.env.KEY)).listen(process.env.PORT, "127.0.0.1")`,
  ].join("\n---\n");
  const home = folder();
  const env = { ...model.env, XDG_DATA_HOME: home, XDG_CACHE_HOME: home, GPTSCRIPT_TMPDIR: home };
  const server = await serve(["."], { cwd: folder({ "a.gpt": source, "api.yaml": API }), env, command: "dev" });
  let events = "";
  void fetch(`${server.origin}/playground/events`)
    .then(async ({ body }) => {
      for await (const chunk of body) events += Buffer.from(chunk);
    })
    .catch(() => {});
  await eventually(() => events);
  const raw = async (name: string) =>
    (
      await post(server.url, {
        method: "tools/call",
        params: { name, _meta: { progressToken: 1, "gptserve/trace": "t" } },
      })
    ).text();
  for (const name of ["leak", "good"]) await enter((await raw(name)).replaceAll("\\n", " "), MARKER);
  const results = await Promise.all(["leak", "crash", "bad", "daemon", "main"].map(raw));
  for (const result of results.slice(0, 4)) expect(result).toContain("[hidden]");
  expect(api.last().headers["x-key"]).toBe(MARKER);
  expect(model.requests).toHaveLength(2);
  await eventually(() => events.includes("done"));
  const listed = await cli(["credential", "list"], { env });
  const files = readdirSync(home, { recursive: true, encoding: "utf8" })
    .map((name) => join(home, name))
    .filter((path) => statSync(path).isFile());
  const everything = [
    ...results,
    JSON.stringify(model.requests),
    events,
    server.log(),
    listed.stdout,
    ...files.map((path) => readFileSync(path, "latin1")),
  ];
  for (const text of everything)
    for (const part of [MARKER.slice(0, 8), MARKER.slice(8), btoa(MARKER)]) expect(text).not.toContain(part);
  await model.close();
});
