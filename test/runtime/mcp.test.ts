import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { expect, test } from "vitest";
import { eventually } from "../support/cli.js";
import { fakeModel } from "../support/fake-model.js";
import { folder, repoRoot } from "../support/files.js";
import { IMAGE, sampleServer } from "../support/mcp-server.mjs";
import { mockApi } from "../support/mock-api.js";
import { isAlive } from "../support/processes.js";
import { appTools, call, connect, serve } from "../support/serve.js";

const STDIO = { command: process.execPath, args: [join(repoRoot, "test/support/mcp-server.mjs"), "stdio"] };
const mcp = (entry: object, header = "Name: sample") => `${header}\n#!mcp\n${JSON.stringify(entry)}\n`;

async function start(text: string, env: Record<string, string> = {}, flags: string[] = []) {
  const served = await serve([...flags, folder({ "app.gpt": text })], { env });
  return { served, client: await connect(served.url) };
}

test("a stdio server's tools are served whole, come back after a crash, and end with us", async () => {
  const entry = { mcpServers: { any: { ...STDIO, env: { GIVEN: "<${OWNERS_TOKEN}>" } } } };
  const env = { OWNERS_TOKEN: "owner's value", OPENAI_API_KEY: "sk-withheld" };
  const { served, client } = await start(mcp(entry), env);
  const tools = await appTools(client);
  expect(tools.map(({ name }) => name)).toEqual(["add", "draw", "fail", "env", "crash", "hang"]);
  expect(tools[0]).toMatchObject({
    title: "Addition",
    inputSchema: { properties: { a: { type: "number" } }, required: ["a", "b"] },
    outputSchema: { anyOf: [{ required: ["sum"] }, { required: ["runId", "status"] }] },
    annotations: { readOnlyHint: true, openWorldHint: false },
  });
  expect(await call(client, "add", { a: 1, b: 2 })).toMatchObject({ text: "It is 3", structuredContent: { sum: 3 } });
  expect((await call(client, "draw")).content).toEqual([{ type: "text", text: "A dot" }, IMAGE]);
  expect(await call(client, "fail")).toMatchObject({ isError: true, text: "No luck" });
  const first = JSON.parse((await call(client, "env")).text);
  expect([first.GIVEN, first.OPENAI_API_KEY]).toEqual(["<[hidden]>", undefined]);
  expect((await call(client, "crash")).text).toContain("exited with code 3");
  const { pid } = JSON.parse((await call(client, "env")).text);
  expect([pid === first.pid, isAlive(pid)]).toEqual([false, true]);
  await served.stop("SIGKILL");
  await eventually(() => !isAlive(pid), 5);
});

test("a model is offered the allowed tools and the server's instructions, and a call is bounded", async () => {
  const model = await fakeModel([[{ name: "add", arguments: { a: 2, b: 2 } }, { name: "hang" }], "done"]);
  const server = mcp({ ...STDIO, allowedTools: ["add", "hang"] }, "Name: sample\nMetadata: timeout: 5");
  const { client } = await start(`Name: ask\nTools: sample\nGo\n---\n${server}`, model.env);
  expect((await call(client, "ask")).text).toBe("done");
  expect(model.requests[0].tools?.map((tool) => tool.function.name)).toEqual(["add", "hang"]);
  expect(model.requests[0].messages[0].content).toContain("Add with care.");
  const results = model.requests[1].messages.slice(-2).map(({ content }) => content);
  expect(results).toEqual(["It is 4", expect.stringContaining("timed out")]);
  await model.close();
});

test("an HTTP server gets its headers, and a new session when it has forgotten ours", async () => {
  const sessions = new Map<string, StreamableHTTPServerTransport>();
  const api = await mockApi(async ({ text }, response) => {
    const request = response.req;
    const id = request.headers["mcp-session-id"] as string | undefined;
    if (request.headers.authorization !== "Bearer owner-token") return void response.writeHead(401).end();
    if (id && !sessions.has(id)) return void response.writeHead(404).end();
    const transport: StreamableHTTPServerTransport =
      sessions.get(id ?? "") ??
      new StreamableHTTPServerTransport({
        sessionIdGenerator: randomUUID,
        onsessioninitialized: (made) => void sessions.set(made, transport),
      });
    if (!id) await sampleServer().connect(transport);
    await transport.handleRequest(request, response, text ? JSON.parse(text) : undefined);
  });
  const entry = { url: api.url, headers: ["Authorization=Bearer ${TOKEN}"] };
  const { served, client } = await start(mcp(entry), { TOKEN: "owner-token" });
  expect((await call(client, "add", { a: 1, b: 1 })).text).toBe("It is 2");
  sessions.clear();
  expect((await call(client, "add", { a: 1, b: 4 })).text).toBe("It is 5");
  await served.stop();
  await api.close();
});

test("a server that cannot be used is a problem with its line, and the rest is served", async () => {
  const entries = [
    { command: "no-such-program" },
    { command: "sleep", args: ["60"] },
    { command: "sh", args: ["-c", "echo $T >&2; exit 1"], env: { T: "${TOKEN}" } },
    { command: "sh", env: ["NOT_SET_ANYWHERE"] },
    { args: [] },
  ];
  const text = [...entries.map((entry, index) => mcp(entry, `Name: s${index}`)), "Name: fine\n#!sys.echo\nhi"];
  const { served, client } = await start(text.join("---\n"), { TOKEN: "owner-token" }, ["--mcp-start-timeout", "4"]);
  expect((await appTools(client)).map(({ name }) => name)).toEqual(["fine"]);
  const expected = [/:1: .*no-such-program/, /:5: .*--mcp-start-timeout/, /:9: .*\n\[secret\]/, /:13: .*NOT_SET/];
  for (const pattern of [...expected, /app.gpt:18: .*neither/]) expect(served.log()).toMatch(pattern);
});

test("a stdio server gets the credentials of its #!mcp tool", async () => {
  const provider = 'Name: key\n#!sys.echo\n{"env":{"GIVEN":"a credential"}}';
  const { client } = await start(`${mcp(STDIO, "Name: sample\nCredential: key")}---\n${provider}`);
  expect(JSON.parse((await call(client, "env")).text).GIVEN).toBe("[hidden]");
});
