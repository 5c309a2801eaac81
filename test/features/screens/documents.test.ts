import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Described, reachFrom, targetsOn } from "../../../scripts/bench/screen-walk.js";
import { corpusDir } from "../../support/files.js";
import { githubDocument } from "../../support/github.js";
import { call, connect, serve } from "../../support/serve.js";

/** Asks for every tool's screen and form, and calls no operation. */
async function describeAll(document: string) {
  const server = await serve([document, "--default-widget", "app", "--openapi-mode", "tools"]);
  const client = await connect(server.url);
  const describe = async (tool?: string) => {
    const result = await call(client, "gptserve_screen", { tool });
    expect(result.isError ? result.content : undefined, tool).toBeUndefined();
    return JSON.parse(result.text);
  };
  const tools = new Map<string, Described>();
  for (const { name } of (await client.listTools()).tools) {
    if (!name.startsWith("gptserve_")) tools.set(name, await describe(name));
  }
  const { screen: home } = await describe();
  await server.stop();
  const faults = [...tools].flatMap(([name, { screen, form }]) => {
    const pickers = Object.values(form.pickers).map(({ target }) => target);
    const misbound = [...targetsOn(screen), ...pickers].filter(({ tool, bindings }) =>
      bindings.some(
        ({ argument, from, path }) =>
          !takes(tools.get(tool), argument) || (from === "argument" && !takes(tools.get(name), path)),
      ),
    );
    return [
      ...misbound.map(({ tool }) => `${name} binds an argument that it or ${tool} lacks`),
      ...pickers.filter(({ readOnly }) => !readOnly).map(({ tool }) => `${name} picks with ${tool}, which writes`),
      ...(JSON.stringify(form.schema).includes('"$ref":"') ? [`${name} has a reference`] : []),
      ...(screen.title ? [] : [`${name} has no title`]),
    ];
  });
  expect(faults).toEqual([]);
  return { tools, ...reachFrom(home, tools) };
}

const takes = (described, [key = ""]: readonly string[]) => key in (described?.form.schema.properties ?? {});

test("each of GitHub's operations has a screen, and the home screen leads to nearly all", async () => {
  const { tools, offered, clicked } = await describeAll(githubDocument());
  expect(tools.size).toBeGreaterThan(1000);
  expect(offered.size / tools.size).toBeGreaterThan(0.95);
  expect([...clicked]).toEqual(expect.arrayContaining(["issues_update", "issues_delete-comment", "pulls_merge"]));
  expect(tools.get("pulls_merge")?.screen.self.destructive).toBe(true);
  expect(tools.get("users_list")?.screen.titleField).toEqual(["login"]);
}, 240_000);

const corpus = corpusDir ? readdirSync(join(corpusDir, "openapi")) : [];

// The example of webhooks has no operation to serve.
test.each(corpus.filter((name) => !name.includes("webhook")))(
  "each operation of %s has a screen",
  async (name) => {
    const file = name.includes(".") ? name : join(name, "spec/swagger.yaml");
    const { tools, offered } = await describeAll(join(corpusDir as string, "openapi", file));
    expect(tools.size).toBeGreaterThan(0);
    expect(offered.size).toBeGreaterThan(0);
  },
  120_000,
);
