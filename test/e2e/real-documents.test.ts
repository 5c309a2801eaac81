import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { corpusDir } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";

const api = await mockApi();
afterAll(api.close);

describe.skipIf(!corpusDir)("served against a mock", () => {
  const open = async (file: string) =>
    connect((await serve([join(corpusDir, "openapi", file), "--strict", "--base-url", `${api.url}/base`])).url);

  test("Slack's API", async () => {
    const client = await open("slack-web.json");
    expect(await appTools(client)).toHaveLength(174);
    await call(client, "conversations_history", { channel: "C 1", limit: 5 });
    expect(api.last()).toMatchObject({ method: "GET", url: "/base/conversations.history?channel=C%201&limit=5" });
    const result = await call(client, "chat_postMessage", {
      token: "t",
      requestBodyContent: { channel: "C1", text: "a&b" },
    });
    expect(result.structuredContent).toEqual({ ok: true });
    expect(api.last()).toMatchObject({
      method: "POST",
      headers: { token: "t", "content-type": "application/x-www-form-urlencoded" },
    });
    expect(Object.fromEntries(new URLSearchParams(api.last().text))).toEqual({ channel: "C1", text: "a&b" });
  });

  test("OpenAI's API", async () => {
    const client = await open("openai.yaml");
    const ours = (await appTools(client)).map(({ name }) => name.startsWith("gptserve_") && name);
    // Some of its schemas are shortened, so one more tool looks them up.
    expect([ours.length, ours.filter(Boolean)]).toEqual([289, ["gptserve_describe_operation"]]);
    await call(client, "retrieveModel", { model: "a/b" });
    expect(api.last()).toMatchObject({ method: "GET", url: "/base/models/a%2Fb" });
    const body = { model: "gpt-4o", messages: [{ role: "user", content: "hi" }] };
    expect((await call(client, "createChatCompletion", { requestBodyContent: body })).text).toBe('{"ok":true}');
    expect([api.last().url, JSON.parse(api.last().text)]).toEqual(["/base/chat/completions", body]);
  });
});
