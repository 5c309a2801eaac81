import { describe, expect, test } from "vitest";
import { folder } from "../support/files.js";
import { appTools, call, connect, serve } from "../support/serve.js";

const KEY = "key-of-the-owner-42";
const tool = (name: string, ...lines: string[]) => `Name: ${name}\n${lines.join("\n")}\n\n#!/bin/sh\necho ${name}\n`;
const vault = (...lines: string[]) =>
  `Name: vault\n${lines.join("\n")}\n\n#!/bin/sh\necho '{"env":{"SERVICE_KEY":"${KEY}"}}'\n`;
const via = (name: string, target: string, ...lines: string[]) =>
  `Name: ${name}\n${[...lines, `Tools: ${target}`].join("\n")}\n\n#!sys.call ${target}\n`;
const lookup = (...lines: string[]) => `Name: lookup\n${lines.join("\n")}\n\n#!/bin/sh\necho "used $SERVICE_KEY"\n`;
const file = (...tools: string[]) => tools.join("---\n");
const USES = "Credential: provider";

async function start(files: Record<string, string>, ...flags: string[]) {
  const server = await serve([folder(files), ...flags]);
  const client = await connect(server.url);
  return {
    server,
    client,
    names: (await appTools(client)).map(({ name }) => name).filter((name) => !/forget/.test(name)),
  };
}

describe("a tool that is reached only through a credential", () => {
  test.each<[string, Record<string, string>]>([
    ["one step down", { "a.gpt": file(lookup(USES), via("provider", "vault", "Type: credential"), vault()) }],
    ["two steps down", { "a.gpt": file(lookup(USES), via("provider", "middle"), via("middle", "vault"), vault()) }],
    [
      "under a provider listed as a tool",
      { "a.gpt": file(lookup("Tools: provider"), via("provider", "vault", "Type: credential"), vault()) },
    ],
    [
      "in another file, under a shared credential",
      {
        "a.gpt": file(lookup("Credential: keys"), "Name: keys\nShare Credential: provider from ./keys/b.gpt\n"),
        "keys/b.gpt": "Name: provider\nTools: ./c.gpt as vault\n\n#!sys.call vault\n",
        "keys/c.gpt": vault(),
      },
    ],
    [
      "through a bundle, and in a circle",
      {
        "a.gpt": file(
          lookup(USES),
          "Name: provider\nTools: bundle\n\n#!sys.call vault\n",
          "Name: bundle\nShare Tools: vault\n",
          vault("Tools: again"),
          tool("again", "Tools: vault"),
        ),
      },
    ],
  ])("is not served, and still does its work: %s", async (_, files) => {
    const { client, names, server } = await start(files);
    expect(names).toEqual(["lookup"]);
    await expect(call(client, "vault")).rejects.toThrow(/vault/);
    expect((await call(client, "lookup")).text).toBe("used [hidden]\n");
    expect(server.log()).not.toContain(KEY);
  });

  test.each([
    ["a reference", [lookup("Tools: misspelt", USES), via("provider", "vault")]],
    ["metadata", [lookup(USES, "Metadata: timeout: soon", "Metadata: param.x: {"), via("provider", "vault")]],
    ["the provider", [lookup(USES), via("provider", "vault", "Tools: misspelt")]],
  ])("stays private when a fault in %s keeps its user from loading", async (_, tools) => {
    const { names } = await start({ "a.gpt": file(...tools, vault(), tool("other")) });
    expect(names).toEqual(["other"]);
  });

  test.each([
    [
      "the file that names its provider",
      lookup("Temperature: warm", "Credential: ./b.gpt"),
      via("provider", "vault from ./c.gpt"),
    ],
    [
      "its provider's file",
      lookup("Credential: ./b.gpt"),
      via("provider", "vault from ./c.gpt", "Type: credential", "Chat: maybe"),
    ],
  ])("stays private when %s does not parse", async (_, user, provider) => {
    const files = {
      "a.gpt": user,
      "b.gpt": provider.replace("sys.call vault from ./c.gpt", "sys.call vault"),
      "c.gpt": vault(),
      "d.gpt": tool("other"),
    };
    expect((await start(files)).names).toEqual(["other"]);
  });

  test("is served when it says so, but its own helpers are not", async () => {
    const tools = [lookup(USES), via("provider", "middle"), via("middle", "vault", "Metadata: expose: true"), vault()];
    expect((await start({ "a.gpt": file(...tools) })).names).toEqual(["lookup", "middle"]);
  });

  test("differs from one that another tool uses too", async () => {
    const tools = [lookup(USES, "Tools: clock"), via("provider", "vault", "Tools: clock"), vault(), tool("clock")];
    expect((await start({ "a.gpt": file(...tools) })).names).toEqual(["lookup", "clock"]);
  });
});
