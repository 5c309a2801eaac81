import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test } from "vitest";
import { createServer } from "../../../dist/bundle/index.js";
import { folder } from "../../support/files.js";
import { post } from "../../support/serve.js";

const asksFor = (name: string) =>
  `Name: ${name}\nTools: sys.prompt\n#!sys.call sys.prompt with "Key?" as message and key as fields`;
const dir = folder({
  "a.gpt": ["Name: plain\n#!sys.echo\nhi", ...["one", "two", "three", "four"].map(asksFor)].join("\n---\n"),
});
const server = createServer({ sources: [dir], dataDir: folder() }).tool(
  { name: "greet" },
  async (_args, { elicit }) => {
    const requestedSchema = { type: "object", properties: { name: { type: "string" } } };
    return `hello ${(await elicit({ message: "Name?", requestedSchema })).content?.name}`;
  },
);
const { url } = await server.listen(0);
afterAll(() => server.close());

const accept = { action: "accept" };

/** A call under 2026-07-28. It gives up long before the 45 s for which a call waits for a link's page. */
async function callWith(name: string, inputResponses?: object) {
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientCapabilities": { elicitation: { form: {}, url: {} } },
  };
  const headers = { "mcp-protocol-version": "2026-07-28", "mcp-method": "tools/call", "mcp-name": name };
  const body = { method: "tools/call", params: { name, inputResponses, _meta } };
  const text = await (await post(url, body, headers, AbortSignal.timeout(9000))).text();
  return JSON.parse(/\{.*\}/.exec(text)[0]).result;
}

async function linkFor(name: string, inputResponses?: object) {
  const [[key, { params }]] = Object.entries((await callWith(name, inputResponses)).inputRequests);
  const fill = (value: string) => fetch(params.url, { method: "POST", body: new URLSearchParams({ key: value }) });
  return { key, fill };
}

test("an unknown key alone changes nothing", async () => {
  expect((await callWith("plain", { other: accept })).content[0].text).toContain("hi");
  expect(Object.keys((await callWith("greet", { other: accept })).inputRequests)).toEqual(["question-1"]);
  const { inputRequests } = await callWith("one", { other: accept });
  expect(Object.values(inputRequests)).toMatchObject([{ params: { mode: "url" } }]);
});

test("an unknown key does not hide the answer beside it", async () => {
  const answers = { other: accept, "question-1": { ...accept, content: { name: "Ada" } }, "question-9": accept };
  expect((await callWith("greet", answers)).content[0].text).toBe("hello Ada");
});

test("beside an unknown key, an accepted link is still waited for", async () => {
  const { key, fill } = await linkFor("two");
  const result = callWith("two", { other: accept, [`${key}x`]: accept, [key]: accept });
  await sleep(500);
  expect((await fill("ab")).status).toBe(200);
  expect((await result).content[0].text).toContain('"key":"ab"');
});

test("a stale key is not waited for: another tool's, a used one, or one whose twin was filled in", async () => {
  const [first, second] = [await linkFor("three"), await linkFor("three")];
  expect((await callWith("plain", { [first.key]: accept })).content[0].text).toContain("hi");
  await second.fill("cd");
  expect((await callWith("three", { [first.key]: accept })).content[0].text).toContain('"key":"cd"');
  await linkFor("three");
  expect((await callWith("three", { [second.key]: accept })).content[0].text).toContain("/secret/");
});

test("a declined link comes as text", async () => {
  const { key } = await linkFor("four");
  expect((await callWith("four", { [key]: { action: "decline" } })).content[0].text).toContain("/secret/");
});
