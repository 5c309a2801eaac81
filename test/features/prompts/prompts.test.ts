import { describe, expect, test } from "vitest";
import { app } from "../../support/app.js";
import { folder } from "../../support/files.js";
import { call, connect, ERAS, serve } from "../../support/serve.js";

describe("chats", () => {
  test("a nested chat continues by its id, across a restart, until it finishes", async () => {
    const source =
      "Name: desk\nTools: clerk\nAsk the clerk.\n---\nName: clerk\nChat: true\nTools: sys.chat.finish\nFind out the name.";
    const finish = [{ name: "chatFinish", arguments: { return: "It is Ada" } }];
    const { serve, model } = await app(source, [[{ name: "clerk" }], "Your name?", finish, "Welcome, Ada"]);
    const before = await serve();
    const first = (await call(before.client, "desk", { message: "Hello" })).structuredContent;
    expect(first).toMatchObject({ message: "Your name?", done: false });
    await before.server.stop();
    const { client } = await serve();
    const next = { conversationId: first.conversationId, message: "Ada" };
    expect((await call(client, "clerk", next)).isError).toBe(true);
    expect((await call(client, "desk", next)).structuredContent).toMatchObject({ message: "Welcome, Ada", done: true });
    expect(model.requests[2].messages.map(({ content }) => content)).toEqual([
      "Find out the name.",
      "{}",
      "Your name?",
      "Ada",
    ]);
    expect(model.requests[3].messages.at(-1)?.content).toBe("It is Ada");
    expect((await call(client, "desk", next)).text).toContain("no such conversation");
  });

  test("a command can be a chat", async () => {
    const source =
      'Chat: true\n#!/bin/sh\n[ "$GPTSCRIPT_INPUT" = bye ] && printf "CHAT FINISH: "; printf "%s!" "$GPTSCRIPT_INPUT"';
    const { client } = await (await app(source)).serve();
    const { conversationId, ...first } = (await call(client, "main", { message: "hi" })).structuredContent;
    expect(first).toEqual({ message: "hi!", done: false });
    expect((await call(client, "main", { conversationId, message: "bye" })).structuredContent).toMatchObject({
      message: "bye!",
      done: true,
    });
  });
});

describe("with no model", () => {
  const cwd = folder({
    "a.gpt": [
      "Name: plan\nParam: city: c\nMetadata: required: city\nContext: today\nTools: get weather\nPlan a day in ${city}.",
      "Name: today\n#!sys.echo\nIt is Monday.",
      "Name: get weather\n#!echo sun",
      "Name: reader\nTools: sys.read\nx",
      'Name: shaped\nMetadata: outputSchema: {"type":"object"}\nx',
      "Name: filtered\nOutput Filter: today\nx",
      "Name: keyed\nCredential: today\nx",
      "Name: shown\nMetadata: widget: any\nx",
    ].join("\n---\n"),
  });
  const BRIEF = /It is Monday\.\nPlan a day in \$\{city\}.*"city":"Oslo".*get_weather/s;

  test("a prompt tool is handed off, unless that could not be faithful", async () => {
    const server = await serve(["."], { cwd });
    const client = await connect(server.url);
    const result = await call(client, "plan", { city: "Oslo" });
    expect(result.isError).toBeUndefined();
    expect(result.text).toMatch(BRIEF);
    expect(result.text).toContain("hand-off");
    expect(server.log()).toMatch(/calling model: plan\n/);
    for (const name of ["reader", "shaped", "filtered", "keyed", "shown"]) {
      expect(await call(client, name)).toMatchObject({
        isError: true,
        text: expect.stringContaining("OPENAI_API_KEY"),
      });
    }
  });

  test("--no-hand-off makes it an error", async () => {
    const client = await connect((await serve([".", "--no-hand-off"], { cwd })).url);
    expect(await call(client, "plan", { city: "Oslo" })).toMatchObject({
      isError: true,
      text: expect.stringContaining("OPENAI_API_KEY"),
    });
  });

  test.each(ERAS)("it is an MCP prompt in the %s era", async (era) => {
    const client = await connect((await serve(["."], { cwd })).url, era);
    expect((await client.listPrompts()).prompts[0]).toMatchObject({
      name: "plan",
      arguments: [{ name: "city", required: true }],
    });
    expect((await client.getPrompt({ name: "plan", arguments: { city: "Oslo" } })).messages[0].content.text).toMatch(
      BRIEF,
    );
    await expect(client.getPrompt({ name: "plan" })).rejects.toMatchObject({ code: -32602 });
  });
});
