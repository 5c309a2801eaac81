import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { buttonColors, describeProblem } from "../../server/base/index.js";
import { createApp } from "../../server/core/index.js";
import { FEATURES } from "../../server/features/index.js";
import { resolveSettings } from "../../server/features/settings.js";
import { LINK_PATH } from "../../server/runtime/credentials/vault/links.js";
import { launchBrowser } from "../support/browser.js";
import { eventually } from "../support/cli.js";
import { folder, repoRoot } from "../support/files.js";
import { authorizeUrl, register } from "../support/oauth.js";
import { connect, ERAS, post, serve } from "../support/serve.js";

const TOOL = "Name: greet\nDescription: Greets\n\n#!/bin/sh\necho hi\n";
const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);
const svg = (inside: string) => `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1">${inside}</svg>`;
const ICON = { src: `data:image/png;base64,${PNG.toString("base64")}`, mimeType: "image/png" };
const TITLE = 'Tom & "Jo" </title><b>Shop';
const CONFIG = `name: shop
title: ${TITLE}
version: 1.10
description: Sells things.
instructions: Search first.
icon: art/logo.png
brandColor: #ffd400
`;
const INFO = { name: "shop", title: TITLE, version: "1.10", description: "Sells things.", icons: [ICON] };
const clientInfo = { name: "test", version: "1" };
const ENVELOPE = {
  "io.modelcontextprotocol/protocolVersion": "2026-07-28",
  "io.modelcontextprotocol/clientCapabilities": {},
};
const SERVER_INFO = "io.modelcontextprotocol/serverInfo";

const shop = () => folder({ "greet.gpt": TOOL, "gptserve.yaml": CONFIG, "art/logo.png": PNG });
const api = (title: string, extra = {}) =>
  JSON.stringify({
    openapi: "3.0.0",
    info: { title, version: "1" },
    servers: [{ url: "http://127.0.0.1:1" }],
    paths: { "/pets": { get: { operationId: `list${title.length}`, responses: {}, ...extra } } },
  });

async function load(config: string, files: Parameters<typeof folder>[0] = {}) {
  const dir = folder({ "greet.gpt": TOOL, "gptserve.yaml": config, ...files });
  const catalog = await (await createApp(await resolveSettings([dir], {}), FEATURES, { mode: "inspect" })).load();
  return { dir, catalog, app: catalog.identity, said: catalog.problems.map(describeProblem).join("\n") };
}

describe("hosts", () => {
  test.each([[[]], [["--stateful"]]])("get the identity in both revisions and over SSE, with %j", async (flags) => {
    const { url, origin } = await serve([shop(), ...flags]);
    const sse = new Client(clientInfo);
    await sse.connect(new SSEClientTransport(new URL(`${origin}/sse`)));
    onTestFinished(() => sse.close());
    for (const client of [await connect(url), await connect(url, "modern"), sse]) {
      expect([client.getServerVersion(), client.getInstructions()]).toEqual([INFO, "Search first."]);
    }
    const headers = { "mcp-protocol-version": "2026-07-28", "mcp-method": "tools/list" };
    const { result } = await (await post(url, { method: "tools/list", params: { _meta: ENVELOPE } }, headers)).json();
    expect(result._meta[SERVER_INFO]).toEqual({ name: "shop", title: TITLE, version: "1.10" });
  });

  test.each(ERAS)("get it over stdio: %s", async (era) => {
    const request =
      era === "modern"
        ? { method: "server/discover", params: { _meta: ENVELOPE } }
        : { method: "initialize", params: { protocolVersion: "2025-11-25", capabilities: {}, clientInfo } };
    const child = spawn(process.execPath, [join(repoRoot, "dist/bundle/gptserve.js"), "serve", "--stdio", shop()]);
    onTestFinished(() => void child.kill());
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: 1, ...request })}\n`);
    const { result } = JSON.parse((await once(createInterface({ input: child.stdout }), "line"))[0]);
    expect([result.serverInfo ?? result._meta[SERVER_INFO], result.instructions]).toEqual([INFO, "Search first."]);
  });

  test("get createServer's options over the file's keys", async () => {
    const dir = shop();
    writeFileSync(join(dir, "other.svg"), svg(""));
    const options = { title: "Mine", description: "In code.", icon: "other.svg", brandColor: "#123" };
    const module = `import { createServer } from "gptserve";\nexport default createServer(${JSON.stringify(options)});`;
    writeFileSync(join(dir, "app.mjs"), module);
    const client = await connect((await serve([join(dir, "app.mjs"), join(dir, "greet.gpt")])).url);
    const icons = [{ mimeType: "image/svg+xml" }];
    expect(client.getServerVersion()).toMatchObject({ ...INFO, title: "Mine", description: "In code.", icons });
  });

  test("find every tool's title among its annotations, our own tools' too", async () => {
    const files = { "api.json": api("Pets"), "notes/a.md": "A note." };
    const { definitions } = (await load("openapiMode: search\nknowledge: ./notes\n", files)).catalog;
    const names = definitions.map(({ name }) => name).join(" ");
    for (const name of [/greet/, /\bfetch\b/, /gptserve_search/, /gptserve_run_/]) expect(names).toMatch(name);
    for (const { title, annotations } of definitions) expect(annotations.title).toBe(title || "a title");
  });
});

describe("gptserve.yaml", () => {
  test("without a title, the name, the one API or the folder gives it", async () => {
    expect((await load("name: shop", { "a.json": api("Pets") })).app.title).toBe("shop");
    expect((await load("title:", { "a.json": api("Pets") })).app).toMatchObject({ name: "gptserve", title: "Pets" });
    const { app, dir } = await load("", { "a.json": api("Pets"), "b.json": api("Birds") });
    expect(app.title).toBe(basename(dir));
  });

  test("an empty key of a tool's metadata counts as not set", async () => {
    const files = { "a.json": api("Pets", { summary: "List pets", "x-gptserve": { title: null } }) };
    const { catalog, said } = await load('tools:\n  "*":\n    title:\n    readOnly:\n  greet:\n', files);
    const titles = ["greet", "list4"].map((name) => catalog.entries.get(name)?.definition.title);
    expect([titles, said]).toEqual([["Greet", "List pets"], ""]);
  });

  test.each([
    ["version: 1.0", { version: "1.0" }],
    ["version: 1.10 # the tenth", { version: "1.10" }],
    ["{version: 2.50, title: 007}", { version: "2.50", title: "007" }],
    ["tools: {greet: {widgetOptions: {version: 3}}}\nversion: 1.20", { version: "1.20" }],
    ["title: True", { title: "True" }],
    ["title: >\n  Corner\n  Shop\n", { title: "Corner Shop" }],
    ['title: "Shop #1"', { title: "Shop #1" }],
    ["brandColor: #1A73E8", { brandColor: "#1a73e8" }],
    ["brand_color:   #1a73e8 # blue\r\nname: a", { brandColor: "#1a73e8" }],
    ["brandColor: 112233", { brandColor: "#112233" }],
    ["brandColor: 001122", { brandColor: "#001122" }],
    ["brandColor: 12e345", { brandColor: "#12e345" }],
    ["brandColor: '#f80'", { brandColor: "#ff8800" }],
    ["brandColor: # none yet\nicon:\nname: ''", { brandColor: undefined, icon: undefined, name: "gptserve" }],
  ])("reads %j", async (config, expected) => {
    expect(await load(config)).toMatchObject({ app: expected, said: "" });
  });

  test.each([
    ["brandColor: blue", /yaml:2: "brandColor" must be a hex colour such as "#1a73e8", not "blue"/],
    ["brandColor: #1a73e", /yaml:2: "brandColor" must be a hex colour/],
    ["title: [a, b]", /yaml:2: "title" must be text\. Put it in quotes/],
    [`title: ${"a".repeat(101)}`, /yaml:2: "title" must be at most 100/],
    ["brandColour: '#fff'", /yaml:2: .*Did you mean "brandColor"/],
  ])("refuses %j", async (line, message) => {
    await expect(load(`tools: {greet: {title: Hello}}\n${line}`)).rejects.toThrow(message);
  });

  test("names what pasting has brought along", async () => {
    await expect(load("```yaml\nname: a\n```\n")).rejects.toThrow("Remove the ``` lines");
    await expect(load("name: a\ntitle:\u00a0Shop\nversion: 1\n")).rejects.toThrow("Line 2 has a no-break space");
  });

  test("warns when a comment has cut a value short", async () => {
    expect((await load("title: Shop #1")).said).toMatch(/yaml:1: "#1" is a YAML comment.*quotes/);
  });

  test.each([
    ["gone.png", "", /does not exist/],
    [".", "", /is not a file/],
    ["https://example.com/logo.png", "", /is a URL/],
    ["logo", Buffer.concat([PNG, Buffer.alloc(200_000)]), /196 KB, over the limit of 128 KB/],
    ["logo", "", /is not a picture/],
    ["logo", `<html>${svg("")}</html>`, /is not a picture/],
    ["logo", "<svg></svg>", /no namespace/],
    ["logo", svg("<script>alert(1)</script>"), /holds a script/],
    ["logo", svg('<rect onclick="alert(1)"/>'), /holds a script/],
    ["logo", svg('<a href="java&#115;cript:alert(1)"/>'), /holds a script/],
    ["logo", svg('<image href="other.png"/>'), /refers to another file/],
  ])("reports a bad icon, and serves the rest: %s (%#)", async (path, logo, message) => {
    const { app, said, catalog } = await load(`name: a\nicon: ${path}`, { logo });
    expect(said).toMatch(/gptserve\.yaml:2: /);
    expect(said).toMatch(message);
    expect([app.icon, catalog.entries.has("greet")]).toEqual([undefined, true]);
  });

  test("tells an icon's type by its content", async () => {
    const drawn = `\uFEFF<?xml version="1.0"?>\n<!-- Logo -->\n${svg('<path id="a"/><use href="#a"/>')}`;
    expect((await load("icon: a.png", { "a.png": drawn })).app.icon?.mimeType).toBe("image/svg+xml");
    expect((await load("icon: a.jpg", { "a.jpg": PNG })).app.icon).toEqual(ICON);
  });
});

test("a button of any colour has AA contrast, for its text and against both themes' pages", () => {
  const light = (hex: string) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const value = (Buffer.from(hex.slice(1), "hex")[index] as number) / 255;
      return sum + weight * (value > 0.04045 ? ((value + 0.055) / 1.055) ** 2.4 : value / 12.92);
    }, 0.05);
  const ratio = (a: string, b: string) => Math.max(light(a) / light(b), light(b) / light(a));
  expect(ratio("#767676", "#ffffff")).toBeCloseTo(4.54, 2);
  for (let color = 0; color < 0x1000000; color += 4099) {
    const { fill, text, edge } = buttonColors(`#${color.toString(16).padStart(6, "0")}`);
    const [onLight = "", onDark = ""] = edge.match(/#\w+/g) ?? [];
    expect(ratio(fill, text), fill).toBeGreaterThanOrEqual(4.5);
    expect(Math.min(ratio(onLight, "#ffffff"), ratio(onDark, "#262626")), fill).toBeGreaterThanOrEqual(3);
  }
});

test("the pages and the playground show the identity, and follow a change under dev", async () => {
  const dir = shop();
  const server = await serve([dir, "--auth", "oauth", "--data-dir", folder()], { command: "dev" });
  const resourceName = async () =>
    (await (await fetch(`${server.origin}/.well-known/oauth-protected-resource`)).json()).resource_name;
  expect(await resourceName()).toBe(TITLE);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const signIn = authorizeUrl(server, { client_id: (await register(server)).client_id }).url;
  const colors = (selector: string) =>
    page.$eval(selector, (button) => [getComputedStyle(button).backgroundColor, getComputedStyle(button).color]);
  for (const [url, button] of [
    [`${server.origin}${LINK_PATH}/expired`, undefined],
    [signIn, "button"],
    [`${server.origin}/playground`, ".primary"],
  ] as const) {
    await page.goto(url);
    await page.waitForFunction(() => document.querySelector<HTMLImageElement>("header img")?.naturalWidth === 1);
    expect(await page.textContent("header bdi")).toBe(TITLE);
    await eventually(async () => (await page.title()).includes(TITLE) || undefined);
    expect(await page.locator("link[rel=icon]").last().getAttribute("href")).toBe(ICON.src);
    if (button) expect(await colors(button)).toEqual(["rgb(255, 212, 0)", "rgb(0, 0, 0)"]);
  }
  writeFileSync(join(dir, "art/logo.png"), svg(""));
  await page.waitForSelector('header img[src^="data:image/svg"]');
  writeFileSync(join(dir, "gptserve.yaml"), "title: Renamed\n");
  await page.waitForSelector("header bdi:text('Renamed')");
  expect(await resourceName()).toBe("Renamed");
});
