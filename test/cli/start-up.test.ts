import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { INTERRUPT_BUDGET } from "../../server/cli/v8-flags.js";
import { cli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { connect, serve } from "../support/serve.js";

const BUNDLE = join(repoRoot, "dist/bundle");
/** A text that only that part of the bundle holds. */
const PARTS = {
  loader: "this is neither a .gpt file nor an OpenAPI document",
  express: "app.use() requires a middleware function",
  zod: "$ZodError",
  ajv: "schema is invalid: ",
  knowledge: "there is no passage with this id",
};

const cwd = folder({
  "main.gpt": "Name: hello\n\n#!sys.echo hi\n",
  "hooks.mjs": `import { writeSync } from "node:fs";
    export const load = (url, context, next) => (writeSync(2, "loads " + url + "\\n"), next(url, context));`,
  "watch.mjs": `import { writeSync } from "node:fs";
    import { createRequire, register } from "node:module";
    register("./hooks.mjs", import.meta.url);
    process.on("exit", () => {
      for (const path in createRequire(import.meta.url).cache) writeSync(2, "loads file://" + path + "\\n");
    });`,
});
const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(cwd, "watch.mjs"))}` };

const partsIn = (code: string) => Object.keys(PARTS).filter((name) => code.includes(PARTS[name]));

/** The parts of the bundle, and the packages outside it, that a process loaded. */
function loadedBy(log: string) {
  const urls = [...log.matchAll(/^loads (file:.*)/gm)].map(([, url]) => url);
  expect(urls).not.toEqual([]);
  const packages = new Set(urls.flatMap((url) => /.*node_modules\/([^/]+)/.exec(url)?.[1] ?? []));
  return [...partsIn(urls.map((url) => readFileSync(new URL(url), "utf8")).join()), ...packages];
}

test("each part can be recognised", () => {
  const code = readdirSync(BUNDLE).map((name) => readFileSync(join(BUNDLE, name), "utf8"));
  expect(partsIn(code.join())).toEqual(Object.keys(PARTS));
});

test("--help and importing the package load no server", async () => {
  const help = await cli(["--help"], { env });
  expect(help.stdout).toMatch(/serve +serve tools and widgets over MCP/);
  expect(loadedBy(help.stderr)).toEqual([]);
  expect(loadedBy((await cli([], { env, bin: join(BUNDLE, "index.js") })).stderr)).toEqual([]);
});

test("a command is loaded by an alias, and for its help", async () => {
  expect((await cli(["creds", "--help"])).stdout).toContain("show");
  expect((await cli(["help", "serve"])).stdout).toContain("--stdio");
});

test("a plain server lists its tools without what it does not use", async () => {
  const server = await serve(["main.gpt"], { cwd, env });
  await (await connect(server.url)).listTools();
  await server.stop();
  expect(loadedBy(server.log())).toEqual(["loader", "express"]);
});

test.skipIf(!process.version.startsWith("v20."))("the optimiser's budget is put back to V8's default", () => {
  const options = execFileSync(process.execPath, ["--v8-options"], { encoding: "utf8" });
  expect(options).toContain(`default: --interrupt-budget=${INTERRUPT_BUDGET}\n`);
});
