// surface.json records what programs may rely on. Add to it on purpose; never take anything out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SETTINGS } from "../../server/app/index.js";
import { readOptions } from "../../server/loader/metadata.js";
import { cli, eventually, startCli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { serve } from "../support/serve.js";

const read = (path: string) => readFileSync(join(repoRoot, path), "utf8");
const recorded = JSON.parse(read("test/contract/surface.json"));
const manifest = JSON.parse(read("package.json"));
const words = (names: Iterable<string>) => [...names].sort().join(" ");

/** Values and types alike, from the declarations that users compile against. */
function exported(file: string): string[] {
  const text = read(file);
  const listed = [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) =>
    list.split(",").flatMap((name) => name.match(/\w+(?=\s*$)/) ?? []),
  );
  const passedOn = [...text.matchAll(/^export \* from "(.*)\.js"/gm)];
  return [...listed, ...passedOn.flatMap(([, path]) => exported(join(file, "..", `${path}.d.ts`)))];
}

/** Each command's arguments and flags, as its help gives them. */
async function commands(path: string[] = []): Promise<Record<string, string>> {
  const { stdout } = await cli([...path, "--help"]);
  const [own, below = ""] = stdout.split(/^Commands:$/m);
  const flags = [...own.matchAll(/^ {2}((?:--?[\w-]+(?:, )?)+)/gm)].flatMap(([, names]) => names.split(", "));
  const usage = /^Usage: (.*)/.exec(own)?.[1].replace(" [options]", "") as string;
  let found = { [usage]: words(flags.filter((flag) => !["-h", "--help"].includes(flag))) };
  for (const [, name] of below.matchAll(/^ {2}(?!help )([\w-]+)/gm)) {
    found = { ...found, ...(await commands([...path, name])) };
  }
  return found;
}

test("the exports, the hooks and the settings are those recorded", async () => {
  const library = await import(join(repoRoot, manifest.exports["."].default));
  expect({
    gptserve: words(exported(manifest.exports["."].types)),
    "gptserve at run time": words(Object.keys(library)),
    "createServer()": words(Object.keys(library.createServer())),
    "gptserve/widget": words(exported(manifest.exports["./widget"].types)),
    "gptserve.yaml": words(Object.keys(SETTINGS)),
  }).toEqual(recorded.names);
});

test("the commands and their flags are those recorded", { timeout: 180_000 }, async () => {
  expect(await commands()).toEqual(recorded.commands);
});

test("each recorded metadata key is still read", () => {
  const problems = [];
  const options = readOptions(recorded.metadata, () => ({ file: "a.gpt" }), problems);
  expect([Object.keys(options), problems]).toEqual([Object.keys(recorded.metadata), []]);
});

test("each recorded route still answers", async () => {
  const app = folder({ "a.gpt": "Name: a\n\n#!sys.echo a\n" });
  const servers = {
    "dev --auth none": await serve([app], { command: "dev" }),
    "serve --auth oauth": await serve([app, "--auth", "oauth"]),
  };
  for (const [name, { origin }] of Object.entries(servers)) {
    const unanswered = [];
    for (const route of [...recorded.routes[name], "GET /no-such-route"]) {
      const [method, path] = route.split(" ");
      const response = await fetch(origin + path, { method, redirect: "manual" });
      if (response.status !== 404) await response.body?.cancel();
      else if ((await response.text()).includes("The MCP endpoint is /mcp")) unanswered.push(route);
    }
    expect(unanswered, name).toEqual(["GET /no-such-route"]);
  }
});

test("the knowledge API has the routes recorded", async ({ onTestFinished }) => {
  const { child, printed } = startCli(["knowledge", "server", "--port", "0"]);
  onTestFinished(() => void child.kill());
  const url = await eventually(() => /http:\S+\/v1/.exec(printed.stdout + printed.stderr)?.[0]);
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  const routes = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method} ${path}`),
  );
  expect(routes).toEqual(recorded.routes["knowledge server"]);
});
