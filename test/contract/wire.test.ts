// What a host reads from the examples, in both revisions of the protocol.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { folder, repoRoot } from "../support/files.js";
import { post, type Served, serve } from "../support/serve.js";
import { expectRecorded, readRecorded, setOf } from "./compare.js";
import { REVISIONS, rpc } from "./wire.js";

const { version } = JSON.parse(readFileSync(join(repoRoot, "package.json"), "utf8"));
const metadata = { ...readRecorded("release-names").metadata, reasoning: "low" };
const EVERY_KEY = `Name: every_key
Description: Has each metadata key
Param: a: First
Param: b: Second
Param: c: Third
${Object.entries(metadata)
  .map(([key, value]) => `Metadata: ${key}: ${value}\n`)
  .join("")}
#!sys.echo {}
`;
const LISTS = { tools: "name", prompts: "name", resources: "uri", resourceTemplates: "uriTemplate" };
const CALLS: [string, object][] = [
  ["pizza_list", { search: "pesto" }],
  ["pizza_video", {}],
  ["explore_solar_system", { planet: "Mars" }],
  ["explore_solar_system", { planet: "Vulcan" }],
  ["show_story_shelf", {}],
  ["list_todos", {}],
  ["add_todo", {}],
  ["add_todo", { title: "Buy rye" }],
  ["haiku", { topic: "rain" }],
  ["search", { query: "parental leave" }],
  ["fetch", { id: "nothing" }],
  ["gptserve_run_status", { runId: "nothing" }],
  ["no_such_tool", {}],
];

/** Takes out what depends on the machine, the build or the hour, and keys the lists by name. */
function normalised(reply, { origin }: Served) {
  const text = JSON.stringify(reply)
    .replaceAll(origin, "<origin>")
    .replaceAll(repoRoot, "<root>/")
    .replaceAll(`"version":"${version}"`, '"version":"<version>"')
    .replace(/\.[0-9a-f]{6}-[0-9a-f]{12}\./g, ".<hash>.")
    .replace(/\/public\/[\w-]+/g, "/public/<key>")
    .replace(/signature=[\w-]+/g, "signature=<signed>")
    .replace(/handbook-[0-9a-f]{8}/g, "handbook-<hash>")
    .replace(/\/sources\/[^"\\]+\//g, "/sources/<signed>/")
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "<time>")
    .replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, "<uuid>")
    .replace(/\b[0-9a-f]{10,}\b/g, "<id>");
  return JSON.parse(text, (key, value) => {
    if (key === "supportedVersions") return setOf(value);
    if (key === "text" && /^\{".*\}\s*$/s.test(value)) return { json: JSON.parse(value) };
    if (key === "inputSchema") return { required: [], ...value };
    if (value?.mimeType?.startsWith?.("text/html") && value.text)
      return { ...value, text: /^<!doctype html>/i.test(value.text) && "<page>" };
    if (key !== "result") return value;
    const lists = Object.entries(LISTS).filter(([list]) => Array.isArray(value[list]));
    const keyed = lists.map(([list, id]) => [list, Object.fromEntries(value[list].map((item) => [item[id], item]))]);
    // A call that starts to fail only gains a key.
    return { ...(value.content && { isError: false }), ...value, ...Object.fromEntries(keyed) };
  });
}

let code: Served;
let keys: Served;
beforeAll(async () => {
  [code, keys] = await Promise.all([
    serve(["examples/typescript/app.ts"]),
    serve([join(folder({ "keys/a.gpt": EVERY_KEY }), "keys"), "--strict"]),
  ]);
});

test.for(REVISIONS)("the replies of revision %s", async (revision) => {
  const examples = await serve(["examples", "--data-dir", folder()]);
  const found = {};
  const asker =
    (server: Served, prefix = "") =>
    async (method: string, params = {}) => {
      const reply = await rpc(server.url, revision, method, params);
      const label = normalised([params.name ?? params.uri, params.arguments], server)
        .filter(Boolean)
        .map((part) => (typeof part === "string" ? part : JSON.stringify(part)));
      found[[prefix + method, ...label].join(" ")] = normalised(reply, server);
      return reply.result;
    };
  const ask = asker(examples);
  const clientInfo = { name: "test", version: "1" };
  if (revision < "2026") await ask("initialize", { protocolVersion: revision, capabilities: {}, clientInfo });
  else await ask("server/discover");
  for (const method of ["ping", "tools/list", "prompts/list", "resources/templates/list", "no/such/method"])
    await ask(method);
  const { resources } = await ask("resources/list");
  for (const uri of [...resources.map((one) => one.uri).filter((one) => /todo|map/.test(one)), "ui://nothing"])
    await ask("resources/read", { uri });
  for (const [name, args] of CALLS) await ask("tools/call", { name, arguments: args });
  await ask("tools/call");
  await ask("prompts/get", { name: "haiku", arguments: { topic: "rain" } });
  await ask("prompts/get", { name: "no_such_prompt" });
  const broken = await post(examples.url, "{", { "mcp-protocol-version": revision });
  found["not JSON"] = { status: broken.status, code: (await broken.json()).error.code };
  found["unknown revision"] = await rpc(examples.url, `${revision.slice(0, 4)}-12-31`, "tools/list").then(
    ({ status, error }) => ({ status, code: error?.code }),
  );

  const askCode = asker(code, "typescript: ");
  for (const method of ["tools/list", "resources/templates/list"]) await askCode(method);
  await askCode("tools/call", { name: "save_note", arguments: { title: "a", body: "b" } });
  await askCode("tools/call", { name: "save_note", arguments: { title: "" } });
  await askCode("tools/call", { name: "list_notes", arguments: {} });
  for (const uri of ["notes://a", "notes://z"]) await askCode("resources/read", { uri });
  await asker(keys, "metadata keys: ")("tools/list");
  expect(keys.log()).not.toMatch(/metadata/i);
  await examples.stop();
  expectRecorded(`wire-${revision}`, found);
});
