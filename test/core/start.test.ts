import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { resolveSettings } from "../../server/features/settings.js";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";

const GOOD = "Name: good\n#!sys.echo\nhi";

test("a broken source is skipped, unless --strict is set or nothing else loads", async () => {
  const cwd = folder({ "good.gpt": GOOD, "bad.gpt": "Name: x\nChat: 2" });
  const server = await serve(["."], { cwd });
  expect(server.log()).toContain("error: bad.gpt:2:");
  expect((await call(await connect(server.url), "good")).text).toBe("hi");
  for (const args of [[".", "--strict"], ["bad.gpt"], ["absent.gpt"]])
    expect((await cli(["serve", "--port", "0", ...args], { cwd })).code).toBe(1);
});

test("a port in use says so", async () => {
  const other = await mockApi();
  const result = await cli(["serve", folder({ "a.gpt": GOOD }), "--port", String(other.port)]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/already in use.*--port/) });
  await other.close();
});

test("files load as people save them, scripts included", async () => {
  const source = (name: string) =>
    `Name: ${name}\nDescription: “café” €\n\n#!/bin/sh\nif true; then\n  printf '“café” €'\nfi\n`;
  const saved = {
    bom: (text: string) => `\uFEFF${text}`,
    crlf: (text: string) => text.replaceAll("\n", "\r\n"),
    le: (text: string) => iconv.encode(text.replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true }),
    be: (text: string) => iconv.encode(text, "utf-16be"),
    ansi: (text: string) => iconv.encode(text, "windows-1252"),
  };
  const api = (name: string) =>
    `openapi: 3.0.0\npaths:\n  /a:\n    get:\n      operationId: ${name}_op\n      summary: “café” €\n`;
  const files = Object.entries(saved).flatMap(([name, save]) => [
    [`${name}.gpt`, save(source(name))],
    [`${name}.yaml`, save(api(name))],
  ]);
  const client = await connect((await serve([folder(Object.fromEntries(files))])).url);
  expect((await appTools(client)).map(({ description }) => description)).toEqual(
    Array(10).fill(expect.stringContaining("“café” €")),
  );
  for (const name of Object.keys(saved)) expect((await call(client, name)).text).toBe("“café” €");
});

test("gptserve.yaml sets flags, source options and metadata; variables and flags win", async () => {
  const api = await mockApi();
  const cwd = folder({
    "gptserve.yaml": `except: good\nport: 1\nsources:\n  - a.gpt\n  - source: api.yaml\n    base-url: ${api.url}/v2\ntools:\n  "get*": {title: From file, readOnly: false}\n`,
    "a.gpt": `${GOOD}\n---\nName: other\nx`,
    "api.yaml": "openapi: 3.0.0\npaths: {/a: {get: {operationId: getA}}}",
  });
  const client = await connect((await serve([], { cwd, env: { GPTSERVE_EXCEPT: "other", GPTSERVE_PORT: "2" } })).url);
  expect(await appTools(client)).toMatchObject([
    { name: "good" },
    { title: "From file", annotations: { readOnlyHint: false } },
  ]);
  await call(client, "getA");
  expect(api.last().url).toBe("/v2/a");
  await api.close();
});

test("a bad setting names its place", async () => {
  const config = (text: string) => resolveSettings([folder({ "gptserve.yaml": text })], {});
  await expect(config("port: 1\npublicURl2: x")).rejects.toThrow(/gptserve\.yaml:2: .*"publicUrl"/);
  await expect(config("\nauth: key")).rejects.toThrow(/gptserve\.yaml:2: .*one of none, link/);
  await expect(resolveSettings([], { port: "x" })).rejects.toThrow("--port must be");
});

test("another --host closes the plain endpoint by default", async () => {
  expect((await resolveSettings([], { host: "0.0.0.0" })).auth).toBe("link");
});
