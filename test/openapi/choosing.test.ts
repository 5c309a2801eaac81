import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/files.js";
import { appTools, call, connect, serve } from "../support/serve.js";
import { wire } from "./support.js";

const { api } = await wire();
const document = JSON.stringify({
  openapi: "3.1.0",
  servers: [{ url: api.url }],
  paths: {
    "/pets": { get: { operationId: "list", tags: ["Pets"] }, post: { operationId: "add", tags: ["Pets", "Admin"] } },
    "/pets/search": { post: { operationId: "search", "x-gptserve": { readOnly: true } } },
    "/reset": { get: { operationId: "reset", tags: ["Admin"], "x-gptserve": { readOnly: false } } },
  },
});

async function served(args: string[], files = {}) {
  const client = await connect((await serve(args, { cwd: folder({ "api.json": document, ...files }) })).url);
  return { client, names: (await appTools(client)).map(({ name }) => name) };
}

test.each([
  ["--only tag:pet* --only res*", ["list", "add", "reset"]],
  ["--only path:/pets* --except method:get", ["add", "search"]],
  ["--read-only", ["list", "search"]],
])("%s", async (flags, expected) => {
  expect((await served(["api.json", ...flags.split(" ")])).names).toEqual(expected);
});

test("a source has its own choice", async () => {
  const yaml =
    "sources:\n  api.json: { except: [tag:admin], only: method:POST }\n  b.json: { readOnly: true, only: l* }";
  expect((await served([], { "gptserve.yaml": yaml, "b.json": document })).names).toEqual(["search", "list"]);
});

test("with --read-only, no other tool leads to an operation that writes", async () => {
  const tools = [
    "Name: agent\nTools: api.json\n\nHelp.",
    "Name: relay\nTools: add from api.json\n\n#!sys.call add",
    "Name: globbed\nTools: * from api.json\n\n#!sys.call add",
  ];
  const dir = folder({ "api.json": document, "t.gpt": tools.join("\n---\n") });
  const { client, names } = await served([join(dir, "t.gpt"), "--read-only"]);
  expect(names).toEqual(["agent", "globbed", "list", "search"]);
  expect((await call(client, "agent")).text).toMatch(/as needed: list, search$/m);
  expect((await call(client, "globbed")).isError).toBe(true);
  expect(api.requests).toEqual([]);
});
