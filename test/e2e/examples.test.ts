import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fakeModel } from "../support/fake-model.js";
import { inspect } from "../support/inspector.js";
import { ERAS, type Served, serve } from "../support/serve.js";

let server: Served;
const model = await fakeModel(({ messages }) =>
  messages.length > 2 ? `Poem for ${messages.at(-1)?.content}` : [{ name: "currentMonth" }],
);
beforeAll(async () => {
  server = await serve(["examples", "--strict"], { env: model.env });
});
afterAll(model.close);

describe.each(ERAS)("MCP Inspector in the %s era", (era) => {
  const run = (method: string, ...args: string[]) =>
    inspect(server.url, "--protocol-era", era, "--method", method, ...args);
  const use = (name: string, args: object) =>
    run("tools/call", "--tool-name", name, "--tool-args-json", JSON.stringify(args));

  test("lists the tools with --strict, and reads the widget under both types", async () => {
    const { tools } = await run("tools/list", "--strict");
    const { _meta } = tools.find(({ name }) => name === "list_todos");
    for (const [uri, mimeType] of [
      [_meta["openai/outputTemplate"], "text/html+skybridge"],
      [_meta.ui.resourceUri, "text/html;profile=mcp-app"],
    ]) {
      expect((await run("resources/read", "--uri", uri)).contents).toMatchObject([
        { mimeType, text: expect.stringContaining("<script") },
      ]);
    }
  });

  test("calls a command, an operation and a prompt", async () => {
    expect(JSON.stringify((await use("add_todo", { title: `Try ${era}` })).structuredContent)).toContain(`Try ${era}`);
    expect(JSON.stringify((await use("list_books", {})).structuredContent)).toContain("Frankenstein");
    expect((await use("haiku", { topic: "tea" })).content[0].text).toMatch(/^Poem for \p{L}+/u);
  });
});
