import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { beforeAll, describe, expect, test } from "vitest";
import { cli } from "../../../support/cli.js";
import { folder } from "../../../support/files.js";
import { rawRequest } from "../../../support/raw-http.js";
import { call, connect, type Served, serve } from "../../../support/serve.js";
import { showing } from "./support.js";

const tool = (name: string, ...metadata: string[]) =>
  `Name: ${name}\n${metadata.map((line) => `Metadata: ${line}\n`).join("")}\n#!sys.echo\n[1]\n`;

async function pageOf(client: Client, name: string) {
  const uri = (await client.listTools()).tools.find((entry) => entry.name === name)?._meta?.["openai/outputTemplate"];
  if (!uri) return undefined;
  const { text, _meta } = (await client.readResource({ uri: String(uri) })).contents[0] as {
    text: string;
    _meta: object;
  };
  const meta = (key: string) => new RegExp(`<meta name="gptserve-${key}" content="([^"]*)"`).exec(text)?.[1];
  return { text, _meta, base: meta("public"), allowed: meta("allowed") };
}

describe("two apps at once", () => {
  const options = { csp: { resourceDomains: ["https://pictures.example"] } };
  let server: Served;
  let client: Client;
  beforeAll(async () => {
    const root = folder({
      "a/own.gpt": tool("own", "widget: table", `widgetOptions: ${JSON.stringify(options)}`),
      "a/widgets/table.html": "<p>our own table</p>",
      "a/widgets/badge.tsx": `import { z } from "zod";
        export const widgetMetadata = { exposeAsTool: true, props: z.object({ label: z.string(), size: z.number().default(2) }) };
        ${showing("badge")}`,
      "a/public/deep/file.txt": "from app a",
      "a/public/.secret": "hidden",
      "b/bare.gpt": tool("bare"),
      "b/typo.gpt": tool("typo", "widget: tabel"),
      "b/loose.gpt": tool("loose", 'widgetOptions: {"csp": {"resourceDomains": ["* data:"]}}'),
      "b/ask.gpt": "Name: ask\n\nSay hello.\n",
      "b/public/deep/file.txt": "from app b",
    });
    symlinkSync(join(root, "a/own.gpt"), join(root, "a/public/out.txt"));
    symlinkSync(join(root, "a/public/.secret"), join(root, "a/public/in.txt"));
    const flags = ["--default-widget", "table", "--widget-domains", "https://tiles.example"];
    server = await serve([...flags, join(root, "a"), join(root, "b")]);
    client = await connect(server.url);
  }, 180_000);

  test("an app's own widget wins, another app gets the built-in, and a hand-off gets none", async () => {
    expect((await pageOf(client, "own"))?.text).toContain("our own table");
    expect((await pageOf(client, "bare"))?.text).toContain("<title>table</title>");
    expect(await pageOf(client, "ask")).toBeUndefined();
    const names = (await client.listResources()).resources.map(({ name }) => name);
    expect(new Set(names)).toEqual(new Set(["table", "badge"]));
    expect(server.log()).toMatch(/"tabel" is missing.*These exist: .*badge.*map/s);
  });

  test("a tool's options reach its widget and its CSP, and a bad origin does not", async () => {
    expect((await call(client, "own"))._meta).toMatchObject({ "gptserve/title": "Own", "gptserve/options": options });
    const resourceDomains = ["https://pictures.example", "https://tiles.example", server.origin];
    expect(await pageOf(client, "own")).toMatchObject({
      allowed: resourceDomains.join(" "),
      _meta: { ui: { csp: { resourceDomains, connectDomains: [server.origin] } } },
    });
    expect((await pageOf(client, "loose"))?.allowed).toBe(`https://tiles.example ${server.origin}`);
    expect(server.log()).toContain('the csp in the widgetOptions of "loose" is wrong');
  });

  test("exposeAsTool checks its arguments and gives them to the widget", async () => {
    expect((await call(client, "badge", { label: "new" })).structuredContent).toEqual({ label: "new", size: 2 });
    expect((await call(client, "badge", {})).isError).toBe(true);
  });

  test("each app's public files are served to any origin, with ranges, and nothing else is", async () => {
    const [a, b] = [(await pageOf(client, "own"))?.base, (await pageOf(client, "bare"))?.base];
    expect(await (await fetch(`${b}deep/file.txt`)).text()).toBe("from app b");
    const part = await fetch(`${a}deep/file.txt`, { headers: { origin: "null", range: "bytes=5-" } });
    expect([part.status, await part.text()]).toEqual([206, "app a"]);
    expect(Object.fromEntries(part.headers)).toMatchObject({
      "access-control-allow-origin": "*",
      "x-content-type-options": "nosniff",
      "content-security-policy": expect.stringMatching(/^sandbox;/),
    });
    for (const path of [".secret", "out.txt", "in.txt", "..%2Fown.gpt", "deep", "absent", "a%00"]) {
      expect((await fetch(`${a}${path}`)).status, path).toBe(404);
    }
    expect((await rawRequest(`${a}deep/file.txt`, { host: "other.example" }, "GET")).status).toBe(403);
  });
});

test("a built app is served from another folder with no cache, packages or Vite, until it changes", async () => {
  const dir = folder({
    "tool.gpt": tool("show", "widget: card"),
    "node_modules/pkg/index.js": 'export default "from a package";',
    "widgets/card.tsx": 'import text from "pkg"; export default () => <p>{text}</p>;',
  });
  expect(await cli(["build", dir])).toMatchObject({ code: 0 });
  expect(readFileSync(join(dir, "widgets/gptserve.d.ts"), "utf8")).toContain("show");
  const moved = folder();
  cpSync(dir, moved, { recursive: true });
  for (const path of [dir, join(moved, "node_modules")]) rmSync(path, { recursive: true });

  const hook = `export const resolve = (name, context, next) => name === "vite" ? Promise.reject(new Error("no Vite")) : next(name, context);`;
  const hooks = folder({
    "hook.mjs": hook,
    "register.mjs": 'import { register } from "node:module"; register("./hook.mjs", import.meta.url);',
  });
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(join(hooks, "register.mjs"))}` };
  const server = await serve(["--strict", "--cache-dir", folder(), moved], { env });
  expect((await pageOf(await connect(server.url), "show"))?.text).toContain("from a package");

  writeFileSync(join(moved, "widgets/card.tsx"), showing("changed"));
  expect(await cli(["build", moved], { env })).toMatchObject({ code: 1, stderr: expect.stringContaining("no Vite") });
}, 180_000);

test("a tool that uses a built-in does not bring in the working folder's widgets", async () => {
  const cwd = folder({ "widgets/stray.html": "<p>stray</p>" });
  const app = folder({ "a.gpt": "Name: a\nTools: sys.time.now\n\n#!sys.call sys.time.now\n" });
  const client = await connect((await serve([app], { cwd })).url);
  expect((await client.listResources()).resources).toEqual([]);
});
