import { beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, connect, ERAS, post, type Served, serve } from "../../support/serve.js";

const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";
const TOOLS = [
  "Name: say\nParam: text: t\nStdin: true\n#!/usr/bin/env node\nprocess.stdout.write(JSON.parse(require('fs').readFileSync(0)).text ?? '')",
  "Name: quick\nParam: text: t\n#!printf %s ${text}",
  "Name: typed\nParam: n: n\nParam: tags: t\nParam: note: s\nMetadata: param.n: integer\nMetadata: param.tags: string[]\nMetadata: required: n\n#!printenv GPTSCRIPT_INPUT",
  'Name: shaped\nParam: text: t\nMetadata: outputSchema: {"type":"array","items":{"type":"integer"}}\n#!printf %s ${text}',
  "Name: whole\nParam: text: t\nMetadata: result: mcp\n#!printf %s ${text}",
  "Name: steps\n#!/bin/sh\necho one; sleep 0.6; echo two",
  "Name: quiet\n#!sleep 11",
  "Name: picture\n#!cat ${GPTSCRIPT_TOOL_DIR}/dot.png",
].join("\n---\n");

let server: Served;
beforeAll(async () => {
  server = await serve([
    folder({ "tools.gpt": TOOLS, "dot.png": Buffer.from(PNG, "base64") }),
    "--max-request-bytes",
    "1MB",
  ]);
});
const callBody = (name: string, args?: object) => ({ method: "tools/call", params: { name, arguments: args } });

describe.each(ERAS)("the %s era", (era) => {
  let client: Awaited<ReturnType<typeof connect>>;
  beforeAll(async () => {
    client = await connect(server.url, era);
    await client.listTools();
  });

  test("JSON output is also structured, with every digit", async () => {
    expect((await call(client, "quick", { text: '{"a":9007199254740993}' })).structuredContent).toEqual({
      a: "9007199254740993",
    });
    expect(await call(client, "quick", { text: "[1]" })).toMatchObject({
      text: "[1]",
      structuredContent: { items: [1] },
    });
    expect((await call(client, "quick", { text: "7" })).structuredContent).toBeUndefined();
  });

  test("an image comes back intact", async () => {
    expect((await call(client, "picture")).content).toEqual([{ type: "image", mimeType: "image/png", data: PNG }]);
  });

  test("arguments are checked, and JSON text is parsed only where a list is wanted", async () => {
    expect(await call(client, "typed", { tags: [1] })).toMatchObject({
      isError: true,
      text: expect.stringMatching(/"n" is required; "tags.0" must be string/),
    });
    expect((await call(client, "typed", { n: 1, tags: '["a"]', note: '["b"]' })).structuredContent).toEqual({
      n: 1,
      tags: ["a"],
      note: '["b"]',
    });
  });

  test("output is held to its schema", async () => {
    expect((await call(client, "shaped", { text: "[1]" })).structuredContent).toEqual({ items: [1] });
    expect(await call(client, "shaped", { text: '["x"]' })).toMatchObject({
      isError: true,
      text: expect.stringContaining("outputSchema"),
    });
  });

  test("result: mcp passes a whole result on", async () => {
    const result = { content: [{ type: "text", text: "hi" }], structuredContent: { a: 1 }, _meta: { b: 2 } };
    expect(await call(client, "whole", { text: JSON.stringify(result) })).toMatchObject(result);
    expect((await call(client, "whole", { text: '{"content":[{"type":"text"}]}' })).isError).toBe(true);
  });

  test("an unknown tool or resource is a protocol error", async () => {
    await expect(call(client, "sya")).rejects.toMatchObject({
      code: -32602,
      message: expect.stringContaining('"say"'),
    });
    await expect(client.readResource({ uri: "ui://widget/no.html" })).rejects.toMatchObject({
      code: era === "legacy" ? -32002 : -32602,
    });
  });

  test("progress arrives on the call's stream", async () => {
    const seen: string[] = [];
    const options = { onprogress: ({ message }) => seen.push(message) };
    await (era === "legacy"
      ? client.callTool({ name: "steps" }, undefined, options)
      : client.callTool({ name: "steps" }, options));
    expect(seen).toContain("Running steps");
  });

  test("50 callers with one request id each get their own answer", async () => {
    const version = "2026-07-28";
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": version,
      "io.modelcontextprotocol/clientCapabilities": {},
    };
    const headers =
      era === "modern" ? { "mcp-protocol-version": version, "mcp-method": "tools/call", "mcp-name": "quick" } : {};
    const texts = Array.from({ length: 50 }, (_, index) => `caller ${index}`);
    const answers = texts.map(async (text) => {
      const params = { name: "quick", arguments: { text }, ...(era === "modern" && { _meta }) };
      const response = await post(
        server.url,
        { method: "tools/call", params },
        { ...headers, accept: "application/json" },
      );
      return (await response.json()).result.content[0].text;
    });
    expect(await Promise.all(answers)).toEqual(texts);
  });
});

describe("on the wire", () => {
  test.each([
    ["{", 400, -32700],
    ["null", 400, -32600],
    ["[]", 400, -32600],
    ['{"id":1,"method":"ping"}', 400, -32600],
    [`${"[".repeat(500)}${"]".repeat(500)}`, 400, -32600],
    [{ method: "nope" }, 200, -32601],
    [{ method: "tools/call", params: { name: 3 } }, 200, -32602],
  ])("bad request %# gets its error", async (body, status, code) => {
    const response = await post(server.url, body);
    expect([response.status, (await response.json()).error.code]).toEqual([status, code]);
  });

  test.each(["application/json", "*/*"])("Accept: %s gets JSON, even with progress", async (accept) => {
    const response = await post(
      server.url,
      { method: "tools/call", params: { name: "quick", _meta: { progressToken: 1 } } },
      { accept },
    );
    expect((await response.json()).result.content).toEqual([{ type: "text", text: "" }]);
  });

  test("a batch is answered as one", async () => {
    const response = await post(
      server.url,
      JSON.stringify([1, 2].map((id) => ({ jsonrpc: "2.0", id, method: "ping" }))),
    );
    expect((await response.json()).map(({ id }) => id)).toEqual([1, 2]);
  });

  test("a large integer reaches the command whole", async () => {
    const body =
      '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"typed","arguments":{"n":9007199254740993}}}';
    expect((await (await post(server.url, body)).json()).result.content[0].text).toBe('{"n":9007199254740993}\n');
  });

  test("a large request passes up to the limit, which is named", async () => {
    const text = "x".repeat(500_000);
    expect((await (await post(server.url, callBody("say", { text }))).json()).result.content[0].text).toBe(text);
    const refused = await post(server.url, callBody("say", { text: text.repeat(3) }));
    expect([refused.status, (await refused.json()).error.message]).toEqual([
      413,
      expect.stringContaining("--max-request-bytes"),
    ]);
  });

  test("GET gets 405", async () => expect((await fetch(server.url)).status).toBe(405));

  test("a silent call gets heartbeats", async () => {
    expect(await (await post(server.url, callBody("quiet"))).text()).toMatch(/^: heartbeat\n\n.*"result"/s);
  });

  test("each call and refusal is one log line, which a caller cannot forge", async () => {
    await post(server.url, callBody("picture"));
    await post(server.url, callBody("x\nforged"));
    await eventually(() => server.log().includes("x\\nforged"));
    expect(server.log()).toMatch(/call picture ok \d+ ms/);
    expect(server.log()).not.toMatch(/^forged/m);
  });
});
