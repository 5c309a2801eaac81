import { expect, test } from "vitest";
import { app as prepare } from "../support/app.js";
import { call } from "../support/serve.js";

async function app(source: string, script: Parameters<typeof prepare>[1], ...flags: string[]) {
  const { model, serve } = await prepare(source, script);
  return { model, ...(await serve(...flags)) };
}

test("the loop runs sub-calls in parallel and returns the model's answer", async () => {
  // Each call waits for the other's file, so they finish only if they run at once.
  const meet =
    "Name: Meet up\nParam: me: m\nParam: you: y\n#!/bin/sh\ntouch $ME; while [ ! -f $YOU ]; do sleep 0.02; done; printf $ME";
  const calls = [
    { name: "meetUp", arguments: { me: "a", you: "b" } },
    { name: "MEETUP", arguments: { me: "b", you: "a" } },
  ];
  const { model, client } = await app(
    `Param: city: c\nTools: meet up\nMax Tokens: 9\nJSON: true\n\nAbout \${city}\n---\n${meet}`,
    [calls, '{"ok":1}'],
  );
  expect((await call(client, "main", { city: "Oslo" })).structuredContent).toEqual({ ok: 1 });
  const [first, second] = model.requests;
  expect(first).toMatchObject({
    model: "gpt-4o",
    max_tokens: 9,
    response_format: { type: "json_object" },
    tools: [{ function: { name: "meetUp" } }],
  });
  expect(first.messages).toEqual([
    { role: "system", content: expect.stringMatching(/.\nAbout \$\{city\}\nReply with one JSON object.$/) },
    { role: "user", content: '{"city":"Oslo"}' },
  ]);
  expect(second.messages.slice(3)).toEqual([
    { role: "tool", tool_call_id: "call_0", content: "a" },
    { role: "tool", tool_call_id: "call_1", content: "b" },
  ]);
  expect(model.api.last().headers.authorization).toBe("Bearer sk-test-key");
});

test("a failing or unknown tool goes back to the model", async () => {
  const { model, client } = await app("Tools: bad\ngo\n---\nName: bad\n#!/bin/sh\necho oops; exit 1", [
    [{ name: "bad" }, { name: "ghost" }],
    "recovered",
  ]);
  expect((await call(client, "main")).text).toBe("recovered");
  expect(model.requests[0].messages.slice(1)).toEqual([{ role: "user", content: "{}" }]);
  expect(model.requests[1].messages.slice(3).map(({ content }) => content)).toEqual([
    expect.stringMatching(/^ERROR.*oops/s),
    expect.stringMatching(/unknown tool.*ghost/),
  ]);
});

test("a prompt tool without parameters takes plain text", async () => {
  const { model, client } = await app("Internal Prompt: false\nModel: tiny\n!!be kind", [""]);
  expect(await call(client, "main", { defaultPromptParameter: "hello" })).toMatchObject({ text: "" });
  expect(model.requests[0]).toMatchObject({ model: "tiny", messages: [{ content: "be kind" }, { content: "hello" }] });
});

test("endless turns and endless recursion stop at their limits", async () => {
  const source = "Name: again\nTools: again\ngo\n---\nName: busy\ngo";
  const { model, client } = await app(
    source,
    () => [{ name: "again" }],
    "--max-model-turns",
    "3",
    "--max-call-depth",
    "2",
  );
  expect((await call(client, "busy")).text).toContain("--max-model-turns");
  expect(model.requests).toHaveLength(3);
  expect((await call(client, "again")).text).toMatch(/again → again → again.*--max-call-depth/);
});
