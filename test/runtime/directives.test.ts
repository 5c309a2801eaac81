import { expect, test } from "vitest";
import { app } from "../support/app.js";
import { call } from "../support/serve.js";

const tools = (...blocks: string[]) => blocks.join("\n---\n");
const PIXEL = "data:image/png;base64,AAAA";

test("context takes arguments, reaches commands, and is fetched again for each request", async () => {
  const source = tools(
    'Param: who: w\nContext: greet with ${who} as name and "a, b" as tail, count\nTools: show\nInternal Prompt: false\nbody',
    'Name: greet\nParam: name: n\nParam: tail: t\n#!printf "hi %s %s" ${name} ${tail}',
    "Name: count\n#!/bin/sh\nprintf x >> n; cat n",
    "Name: show\nContext: greet with Al as name\n#!printenv GPTSCRIPT_CONTEXT",
  );
  const { run, model } = await app(source, [[{ name: "show" }], "done"]);
  expect((await run(["--who", "Bo"])).stdout.trim()).toBe("done");
  expect(model.requests.map(({ messages }) => messages[0].content)).toEqual([
    "hi Bo a, b\nx\nbody",
    "hi Bo a, b\nxx\nbody",
  ]);
  expect(model.requests[1].messages.at(-1)?.content).toBe("hi Al\n");
});

test("filters work under serve without declaring what they are given", async () => {
  const source = tools(
    "Name: main\nParam: a: a\nInput Filter: in\nTools: out\n#!printf %s ${a}",
    `Name: in\n#!printf '{"a":"%s+%s"}' \${a} \${sneaky}`,
    'Name: out\nType: output\n#!printf "%s chat=%s" ${output} ${chat}',
  );
  const { client } = await (await app(source)).serve();
  expect((await call(client, "main", { a: "1", sneaky: "no" })).text).toBe("1+ chat=false");
});

test("sys.call hands its words and body to another tool", async () => {
  const source = tools(
    "Param: x: x\nTools: impl\n#!sys.call impl one two\nthe body",
    'Name: impl\n#!printf "%s|%s|%s" ${x} ${TOOL_CALL_ARGS} ${TOOL_CALL_BODY}',
  );
  const { run, serve } = await app(source);
  expect((await run(["--x", "1"])).stdout.trim()).toBe("1|one two|the body");
  expect((await call((await serve()).client, "main", { x: "2", TOOL_CALL_BODY: "forged" })).text).toBe(
    "2|one two|the body",
  );
});

test("malformed arguments go back to the model, and the tool does not run", async () => {
  const { run, model } = await app(tools("Tools: t\ngo", "Name: t\nParam: a: a\n#!echo ran"), [
    [{ name: "t", arguments: '{"a": ' }],
    "ok",
  ]);
  expect((await run()).code).toBe(0);
  expect(model.requests[1].messages.at(-1)?.content).toMatch(/^ERROR: .*not a valid JSON object/);
});

test("sys.abort ends the run and the calls beside it", async () => {
  const calls = [{ name: "wait" }, { name: "abort", arguments: { message: "enough" } }];
  const { run, model } = await app(tools("Tools: sys.abort, wait\ngo", "Name: wait\n#!sleep 600"), [calls]);
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining("enough") });
  expect(model.requests).toHaveLength(1);
});

test("a picture reaches the model, and an MCP caller, as a picture", async () => {
  const { model, serve } = await app(
    tools("Vision: true\nTools: draw\ngo", `Name: draw\n#!sys.echo\nHere:\n${PIXEL}`),
    [[{ name: "draw" }], "seen"],
  );
  const { client } = await serve();
  expect((await call(client, "draw")).content).toEqual([
    { type: "text", text: "Here:" },
    { type: "image", mimeType: "image/png", data: "AAAA" },
  ]);
  await call(client, "main", { url: "https://example.com/a.png", text: "what is it" });
  const urls = JSON.stringify(model.requests[1].messages).match(/(?<="image_url":\{"url":")[^"]+/g);
  expect(urls).toEqual(["https://example.com/a.png", PIXEL]);
});
