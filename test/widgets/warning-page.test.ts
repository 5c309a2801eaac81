import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { FrameLocator, Locator } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, type HostedWidget, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { warningPageProxy } from "../support/warning-page.js";

const PIZZA = join(repoRoot, "examples/pizza");
const square = (side: number) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}"><rect width="100%" height="100%" fill="teal"/></svg>`;
const echo = (name: string, widget: string, text = "Ready") =>
  `Name: ${name}\nMetadata: widget: ${widget}\n\n#!sys.echo\n${text}\n`;

const [browser, proxy, stranger] = await Promise.all([launchBrowser(), warningPageProxy(), warningPageProxy()]);

// These widgets have no code for the warning page.
const app = folder({
  "app.gpt": [
    `Name: paint\nMetadata: background: true\nMetadata: widget: run\n
#!/bin/sh
cp "${join(repoRoot, "docs/images/todo.png")}" "$GPTSCRIPT_WORKSPACE_DIR/painting.png"
echo '{"title": "Painting", "image": "workspace:painting.png"}'\n`,
    echo("notes", "markdown", "![A square](20.svg)"),
    echo("film", "video", '{"title": "Film", "video": "huge.webm"}'),
    echo("every_way", "every-way"),
    echo("failing", "failing"),
  ].join("---\n"),
  ...Object.fromEntries([20, 21, 22, 23, 24, 25, 26].map((side) => [`public/${side}.svg`, square(side)])),
  "public/menu.json": '{"dish": "Calzone"}',
  "widgets/every-way.tsx": `
    import { publicUrl } from "gptserve/widget";
    import { useState } from "react";
    const menu = fetch(publicUrl("menu.json")).then((response) => response.json());
    export default function EveryWay() {
      const [side, setSide] = useState(20);
      const [dish, setDish] = useState("");
      const [errors, setErrors] = useState(0);
      menu.then(({ dish }) => setDish(dish));
      return <>
        <h1>{dish}, {errors} errors</h1>
        <button onClick={() => setSide(side === 20 ? 21 : 20)}>Other</button>
        <img id="plain" alt="" src={publicUrl(side + ".svg")} onError={() => setErrors(errors + 1)} />
        <picture><source srcSet={publicUrl("22.svg") + " 1x"} /><img id="chosen" alt="" /></picture>
        <svg width="30" height="30"><image href={publicUrl("23.svg")} /></svg>
        <p id="inline" style={{ background: "url(" + publicUrl("24.svg") + ")" }}>Inline</p>
        <style>{"#sheet { background-image: url('" + publicUrl("25.svg") + "') }"}</style>
        <p id="sheet">Sheet</p>
        <video width="200" poster={publicUrl("26.svg")}><source src={publicUrl("film.webm")} /></video>
        <audio src={publicUrl("film.webm")} />
      </>;
    }`,
  "widgets/failing.tsx": `
    import { publicUrl } from "gptserve/widget";
    import { useState } from "react";
    const OTHER = "${stranger.url}";
    export const widgetMetadata = { csp: { connectDomains: ["${stranger.url}"], resourceDomains: ["${stranger.url}"] } };
    const lookalike = OTHER + new URL(publicUrl("20.svg")).pathname;
    export default function Failing() {
      const [failed, setFailed] = useState([]);
      const note = (name) => () => setFailed((names) => [...names, name].sort());
      return <>
        <h1>{failed.join(" ")}</h1>
        <img alt="" src={publicUrl("missing.svg")} onError={note("missing")} />
        <img alt="" src={publicUrl("menu.json")} onError={note("text")} />
        <img alt="" src={lookalike} onError={note("foreign")} />
        <button onClick={() => fetch(lookalike).catch(note("fetch"))}>Fetch</button>
      </>;
    }`,
});
// Padded past the 2 MB that Chromium allows the address of a page.
const film = readFileSync(join(PIZZA, "public/margherita.webm"));
writeFileSync(join(app, "public/film.webm"), Buffer.concat([film, Buffer.alloc(3 * 2 ** 20)]));
writeFileSync(join(app, "public/huge.webm"), Buffer.concat([film, Buffer.alloc(32 * 2 ** 20)]));

let client: Client;
beforeAll(async () => {
  const server = await serve([PIZZA, app, "--public-url", proxy.url, "--auth", "none", "--workspace", folder()]);
  proxy.target = stranger.target = server.origin;
  client = await connect(server.url);
}, 120_000);
beforeEach(() => {
  proxy.warns = true;
  proxy.requests.length = 0;
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(() => Promise.all([browser.close(), proxy.close(), stranger.close()]));

const eventually = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: 20_000 });
const widths = (images: Locator) => images.evaluateAll((all: HTMLImageElement[]) => all.map((one) => one.naturalWidth));
const duration = (player: Locator) => player.evaluate((media: HTMLMediaElement) => media.duration || 0);
const fileRequests = () => proxy.requests.filter(({ path }) => /^\/(public|files)\//.test(path));

async function screenshot({ page }: HostedWidget, name: string) {
  if (!process.env.SCREENSHOTS) return;
  await page.screenshot({ path: join(repoRoot, "test-results/screens", `warning-page-${name}.png`) });
}

/** The widths of the pictures that "every-way" names outside img elements, loaded from what the page now says. */
function otherWidths(frame: FrameLocator) {
  return frame.locator("body").evaluate((body) => {
    const background = (id: string) => getComputedStyle(body.querySelector(id) as Element).backgroundImage.slice(5, -2);
    const urls = [
      body.querySelector("image")?.href.baseVal,
      background("#inline"),
      background("#sheet"),
      body.querySelector("video")?.poster,
    ];
    const images = urls.map((src) => Object.assign(new Image(), { src }));
    return Promise.allSettled(images.map((image) => image.decode())).then(() => images.map((one) => one.naturalWidth));
  });
}

describe.each(BRIDGES)("behind ngrok's warning page, under %s", { timeout: 90_000 }, (bridge) => {
  async function show(tool: string) {
    const widget = await openWidget(browser, { client, bridge, tool, width: 720 });
    await widget.run();
    return widget;
  }

  test.each([
    { tool: "pizza_list", count: 6 },
    { tool: "paint", count: 1 },
    { tool: "notes", count: 1 },
  ])("the pictures of $tool show", async ({ tool, count }) => {
    const widget = await show(tool);
    await eventually(async () => (await widths(widget.frame.locator("img"))).map((width) => width > 0)).toEqual(
      Array(count).fill(true),
    );
    await screenshot(widget, tool);
    expect(fileRequests().some(({ wasWarned }) => wasWarned)).toBe(true);
    expect(widget.violations).toEqual([]);
  });

  test("the pizza video plays", async () => {
    const widget = await show("pizza_video");
    const video = widget.frame.locator("video");
    await eventually(() => duration(video)).toBeGreaterThan(0);
    await screenshot(widget, "video");
    await video.evaluate((player: HTMLVideoElement) => Object.assign(player, { muted: true }).play());
    await eventually(() => video.evaluate((player: HTMLVideoElement) => player.currentTime)).toBeGreaterThan(0);
    expect(widget.violations).toEqual([]);
  });

  test("a widget loads its files in every way, sees no error, and downloads each once", async () => {
    const widget = await show("every_way");
    const { frame } = widget;
    await eventually(() => widths(frame.locator("img"))).toEqual([20, 22]);
    await eventually(() => otherWidths(frame)).toEqual([23, 24, 25, 26]);
    for (const player of ["video", "audio"]) await eventually(() => duration(frame.locator(player))).toBeGreaterThan(0);
    for (const side of [21, 20]) {
      await frame.getByRole("button").click();
      await eventually(() => widths(frame.locator("#plain"))).toEqual([side]);
    }
    await screenshot(widget, "every-way");
    expect(await frame.locator("h1").innerText()).toBe("Calzone, 0 errors");
    const downloads = fileRequests().flatMap(({ hasSkipHeader, path }) => (hasSkipHeader ? [path] : []));
    expect(downloads).toEqual([...new Set(downloads)]);
    expect(widget.violations).toEqual([]);
  });
});

describe("the retry", { timeout: 90_000 }, () => {
  async function show(tool: string) {
    const widget = await openWidget(browser, { client, bridge: "MCP Apps", tool });
    await widget.run();
    return widget;
  }

  test.each([true, false])("reports real failures once, and spares other origins (warning: %s)", async (warns) => {
    proxy.warns = warns;
    const { frame } = await show("failing");
    await frame.getByRole("button").click();
    await eventually(() => frame.locator("h1").innerText()).toBe("fetch foreign missing text");
    expect(new Set(stranger.requests.map(({ wasWarned }) => wasWarned))).toEqual(new Set([true]));
    expect(fileRequests().some(({ hasSkipHeader }) => hasSkipHeader)).toBe(warns);
  });

  test("adds no request where there is no warning page", async () => {
    proxy.warns = false;
    const { frame, errors } = await show("every_way");
    await eventually(() => widths(frame.locator("img"))).toEqual([20, 22]);
    await eventually(() => duration(frame.locator("video"))).toBeGreaterThan(0);
    await frame.getByText("Calzone, 0 errors").waitFor();
    const asked = fileRequests().map(({ method, path }) => `${method} ${path.split("/").pop()}`);
    // Players ask for ranges as they see fit.
    expect(asked.filter((line) => line !== "GET film.webm").sort()).toEqual(
      ["20.svg", "22.svg", "23.svg", "24.svg", "25.svg", "26.svg", "menu.json"].map((name) => `GET ${name}`),
    );
    expect(errors).toEqual([]);
  });

  test("refuses a file that is too large to hold, and the video widget links to it", async () => {
    const widget = await show("film");
    await widget.frame.getByRole("link", { name: "Open the video" }).click();
    await screenshot(widget, "too-large");
    await eventually(async () => (await widget.seen()).links).toEqual([expect.stringMatching(/\/huge\.webm$/)]);
    expect(widget.errors.join("\n")).toContain("huge.webm is over 32 MiB");
  });
});
