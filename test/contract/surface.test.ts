// Names and defaults: the package's exports, the commands with their flags, and the settings.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { serve } from "../support/serve.js";
import { expectRecorded, readRecorded, setOf } from "./compare.js";

const manifest = JSON.parse(readFileSync(join(repoRoot, "package.json"), "utf8"));
const release = readRecorded("release-names");
const APP = { "a.gpt": "Name: a\nDescription: Says a\n\n#!sys.echo a\n" };

/** Each flag of each command, with its default as the help gives it. A switch is off unless it starts with --no-. */
async function commands(path: string[] = []): Promise<Record<string, Record<string, string>>> {
  const { stdout } = await cli([...path, "--help"]);
  const text = stdout.replace(/\n {4,}/g, " ");
  const flags = [...text.matchAll(/^ {2}((?:--?[\w-]+(?:, )?)+)( [<[])?(.*)/gm)].flatMap(([, names, value, help]) => {
    const unset = value ? (/repeatable/.test(help) ? "[]" : "unset") : "switch";
    return names.split(", ").map((name) => [name, /\(default: (.*)\)/.exec(help)?.[1] ?? unset]);
  });
  const usage = /^Usage: (.*)/.exec(text)?.[1].replace(" [options]", "") as string;
  const below = [...(text.split(/^Commands:$/m)[1] ?? "").matchAll(/^ {2}(?!help )(\w[\w-]*)/gm)];
  const found = await Promise.all(below.map(([, name]) => commands([...path, name])));
  return Object.assign(
    { [usage]: Object.fromEntries(flags.filter(([name]) => !/^(-h|--help)$/.test(name))) },
    ...found,
  );
}

test("the values that the package exports", async () => {
  const library = await import(join(repoRoot, manifest.exports["."].default));
  const found = {
    "gptserve at run time": setOf(Object.keys(library)),
    "createServer()": setOf(Object.keys(library.createServer())),
    "gptserve/widget at run time": setOf(
      Object.keys(await import(join(repoRoot, manifest.exports["./widget"].default))),
    ),
    "gptserve/widget/ui at run time": setOf(
      readFileSync(join(repoRoot, "widgets/ui/public.ts"), "utf8").match(/(?<=^export \{ )\w+/gm),
    ),
    "package.json": { bin: setOf(Object.keys(manifest.bin)), exports: setOf(Object.keys(manifest.exports)) },
  };
  expectRecorded("exports", found);
  for (const name of ["gptserve at run time", "createServer()"])
    expect(found[name]).toMatchObject(setOf(release.names[name].split(" ")));
});

test("the commands, their flags and every default", async () => {
  const found = await commands();
  expectRecorded("commands", found);
  for (const [usage, flags] of Object.entries<string>(release.commands))
    expect(Object.keys(found[usage] ?? {}), usage).toEqual(expect.arrayContaining(flags.match(/\S+/g) ?? []));
});

test("gptserve.yaml takes each setting", async () => {
  const ofFlags = Object.keys(readRecorded("commands")["gptserve serve [source...]"])
    .filter((flag) => !["--config", "--stdio"].includes(flag))
    .map((flag) => flag.replace(/^--(no-)?/, "").replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
  const keys = [...new Set([...release.names["gptserve.yaml"].split(" "), ...ofFlags])];
  const check = (names: string[]) =>
    cli(["check", folder({ ...APP, "gptserve.yaml": names.map((name) => `${name}:\n`).join("") })]);
  const [known, unknown] = await Promise.all([check(keys), check(["noSuchSetting"])]);
  expect(known.code, known.stdout + known.stderr).toBe(0);
  expect(unknown.code).not.toBe(0);
});

test("the defaults that depend on other things", async () => {
  const env = { XDG_DATA_HOME: folder() };
  const local = await serve([folder(APP)], { env });
  expect(local.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/mcp$/);
  const published = await serve([folder(APP), "--public-url", "https://app.example"], { env });
  expect(published.url).toMatch(/\/mcp\/[\w-]{43}$/);
  expect(existsSync(join(env.XDG_DATA_HOME, "gptserve", "gptserve.db"))).toBe(true);
});
