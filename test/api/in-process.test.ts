// One app's whole path, from its files to the wire, without starting a second server process.
import { afterAll, describe, expect, test, vi } from "vitest";
import { createServer } from "../../server/index.js";
import { fakeModel } from "../support/fake-model.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { appTools, call, connect, ERAS, post } from "../support/serve.js";

const api = await mockApi(({ url }, response) => {
  response.writeHead(url === "/loaves/0" ? 404 : 200, { "content-type": "application/json" });
  response.end(JSON.stringify({ asked: url }));
});
const model = await fakeModel(({ messages }) => {
  const last = messages.at(-1);
  return last.role === "tool" ? `Heard ${last.content}` : [{ name: "shout", arguments: { word: "rye" } }];
});
for (const [name, value] of Object.entries(model.env)) vi.stubEnv(name, value);

const app = folder({
  "openapi.yaml": `openapi: 3.0.3
info: {title: Bakery, version: "1"}
servers: [{url: "${api.url}"}]
paths:
  /loaves/{id}:
    get:
      operationId: get_loaf
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer}}
        - {name: with, in: query, schema: {type: string}}
      responses: {"200": {description: A loaf}}
`,
  "app.gpt": `Name: announce
Description: Announces a bread
Tools: shout

Announce today's bread.
---
Name: shout
Param: word: What to shout

#!/bin/sh
printf %s "$WORD" | tr a-z A-Z
---
Name: burn

#!/bin/sh
echo "too hot" >&2; exit 3
---
Name: prove
Metadata: background: true

#!/bin/sh
printf risen
`,
});
const server = createServer({ sources: [app] });
const { url } = await server.listen(0);
afterAll(() => Promise.all([server.close(), api.close(), model.close()]));

describe.for(ERAS)("a %s client", async (era) => {
  const client = await connect(url, era);

  test("lists the tools of a .gpt file and an OpenAPI document", async () => {
    const names = (await appTools(client)).map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(["announce", "burn", "get_loaf", "prove", "shout"]));
  });

  test("calls an operation, and is told of a bad argument and of the API's refusal", async () => {
    const loaf = await call(client, "get_loaf", { id: 7, with: "a&b" });
    expect(loaf.structuredContent).toMatchObject({ asked: "/loaves/7?with=a%26b" });
    expect(await call(client, "get_loaf", { id: "x" })).toMatchObject({
      isError: true,
      text: expect.stringMatching(/"id"/),
    });
    expect(await call(client, "get_loaf", { id: 0 })).toMatchObject({
      isError: true,
      text: expect.stringMatching(/404/),
    });
  });

  test("runs a command, whose argument stays text and whose failure has its cause", async () => {
    expect((await call(client, "shout", { word: "$(id); x" })).text).toBe("$(ID); X");
    expect(await call(client, "burn")).toMatchObject({
      isError: true,
      text: expect.stringMatching(/code 3.*too hot/s),
    });
  });

  test("runs a prompt whose model calls a tool", async () => {
    expect((await call(client, "announce")).text).toBe("Heard RYE");
  });

  test("follows a background run to its result", async () => {
    const { runId } = (await call(client, "prove")).structuredContent;
    const { structuredContent } = await call(client, "gptserve_run_status", { runId, waitSeconds: 30 });
    expect(structuredContent).toMatchObject({ status: "succeeded", result: { content: [{ text: "risen" }] } });
  });

  test("gets the protocol's error for an unknown tool", async () => {
    await expect(call(client, "nothing")).rejects.toMatchObject({ code: -32602 });
  });
});

test("broken JSON and an unknown method get the protocol's errors", async () => {
  expect((await (await post(url, "{")).json()).error.code).toBe(-32700);
  expect((await (await post(url, { method: "no/such" })).json()).error.code).toBe(-32601);
});
