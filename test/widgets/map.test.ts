import { cpSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { copyNear, cornersOf } from "../../widgets/map/places.js";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, type HostedWidget, type HostOptions, openWidget } from "../support/host/index.js";
import { type MockApi, mockApi } from "../support/mock-api.js";
import { connect, serve } from "../support/serve.js";
import { faultsOf } from "./gallery-checks.js";

const CREDIT = '© <a href="https://example.com">Test</a> &amp; <img src=x>';
let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;
let tiles: MockApi;
let widget: HostedWidget | undefined;

beforeAll(async () => {
  tiles = await mockApi((_, response) =>
    response.writeHead(200, { "content-type": "image/svg+xml" }).end('<svg xmlns="http://www.w3.org/2000/svg"/>'),
  );
  const tool = (name: string, options: object) =>
    `Name: ${name}\nMetadata: widget: map\nMetadata: widgetOptions: ${JSON.stringify(options)}\n\n#!sys.echo\n{"lat":-33.9,"lng":151.2,"name":"Sydney"}\n`;
  const csp = { resourceDomains: [tiles.url] };
  const app = folder({
    "tiled.gpt": tool("tiled", { tiles: `${tiles.url}/{z}/{x}/{y}{r}`, attribution: CREDIT, csp }),
    "blocked.gpt": tool("blocked", { tiles: `${tiles.url}/blocked/{z}/{x}/{y}`, attribution: CREDIT }),
    "auto.gpt": "Name: auto\nMetadata: widget: auto\n\n#!sys.echo\n[]\n",
    "run.gpt": "Name: run\nMetadata: widget: run\n\n#!sys.echo\n[]\n",
  });
  cpSync(join(repoRoot, "examples/pizza"), app, { recursive: true });
  const [launched, server] = await Promise.all([launchBrowser(), serve([app])]);
  [browser, client] = [launched, await connect(server.url)];
}, 180_000);
afterEach(async () => {
  const used = widget;
  widget = undefined;
  await used?.page.close();
  expect([...(used?.errors ?? []), ...(used?.violations ?? [])]).toEqual([]);
});
afterAll(() => Promise.all([browser?.close(), tiles?.close()]));

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });
async function open(tool: string, options?: Partial<HostOptions>) {
  widget = await openWidget(browser, { client, bridge: "MCP Apps", tool, width: 800, ...options });
  const { frame, sendResult, run } = widget;
  await run();
  const marker = frame.getByRole("application").getByRole("button", { name: "2. Ember & Basil" });
  return {
    ...widget,
    marker,
    left: async () => Math.round((await marker.boundingBox())?.x ?? 0),
    scale: () => frame.locator(".leaflet-control-scale").textContent(),
    show: (items: unknown[]) => sendResult({ content: [], structuredContent: { items } }),
  };
}

describe("the map", { timeout: 90_000 }, () => {
  test("pans and zooms by keys and mouse, and its markers and list follow each other", async () => {
    const { frame, page, marker, left, scale } = await open("pizza_map");
    const [start, firstScale] = [await left(), await scale()];
    await page.keyboard.press("Tab");
    await frame.locator(".map-canvas:focus").waitFor();
    await page.keyboard.press("ArrowRight");
    await soon(left).toBe(start - 80);
    await frame.locator(".leaflet-pan-anim").waitFor({ state: "detached" });
    await page.mouse.move(40, 90);
    await page.mouse.down();
    await page.mouse.move(150, 90, { steps: 4 });
    await soon(left).toBe(start + 30);
    await page.mouse.up();
    await frame.locator(".leaflet-pan-anim").waitFor({ state: "detached" });
    await frame.getByRole("button", { name: "Show all places" }).press("Enter");
    await soon(left).toBe(start);

    await marker.press("Enter");
    await frame.getByText("basil from the roof").waitFor();
    expect(await faultsOf({ frame })).toEqual([]);
    for (const key of "+++") await page.keyboard.press(key);
    await soon(scale).not.toBe(firstScale);
    await frame.getByRole("list").getByRole("button", { name: "Pesto Post" }).press("Enter");
    await frame.locator('.map-marker[aria-current="true"]', { hasText: "Pesto Post" }).waitFor();
    expect(await frame.locator(".map-canvas img").count()).toBe(0);
  });

  test("leaves the wheel and one finger to the conversation, until it has the whole screen", async () => {
    const { frame, page, scale, left, setContext } = await open("pizza_map");
    const [start, firstScale] = [await left(), await scale()];
    await page.addStyleTag({ content: "body { height: 3000px }" });
    const scrolled = () => page.evaluate(() => scrollY);
    await page.mouse.move(60, 200);
    await page.mouse.wheel(0, 40);
    await soon(scrolled).toBe(40);

    const device = await page.context().newCDPSession(page);
    await device.send("Emulation.setTouchEmulationEnabled", { enabled: true });
    async function touch(at: (step: number) => { x: number; y: number }[]) {
      for (let step = 0; step <= 8; step++) {
        await device.send("Input.dispatchTouchEvent", {
          type: step ? "touchMove" : "touchStart",
          touchPoints: at(step),
        });
      }
      await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    }
    await touch((step) => [100 - step * 8, 120 + step * 8].map((x) => ({ x, y: 300 })));
    await soon(scale).not.toBe(firstScale);
    await frame.getByRole("button", { name: "Show all places" }).press("Enter");
    await touch((step) => [{ x: 60 + step * 2, y: 300 - step * 12 }]);
    await soon(scrolled).toBeGreaterThan(60);
    expect([await left(), await scale()]).toEqual([start, firstScale]);

    await setContext({ displayMode: "fullscreen" });
    await frame.locator('[data-gestures="map"]').waitFor();
    await frame.getByRole("application").hover();
    await page.mouse.wheel(0, -400);
    await soon(scale).not.toBe(firstScale);
  });

  test.each(BRIDGES)("draws allowed tiles, credits them as text, and has %s open Leaflet's link", async (bridge) => {
    const { frame, seen } = await open("tiled", { bridge });
    const credits = frame.locator(".leaflet-control-attribution");
    await soon(() => credits.textContent()).toBe(`Leaflet | ${CREDIT}`);
    await frame.locator('img.leaflet-tile-loaded[src$="/15/30146/19667"]').waitFor();
    await credits.getByRole("link").press("Enter");
    await soon(async () => (await seen()).links).toEqual(["https://leafletjs.com/"]);
    expect(await faultsOf({ frame })).toEqual([]);
  });

  test("keeps the plain backdrop where the tiles' host is not allowed", async () => {
    const { frame } = await open("blocked");
    await frame.locator(".map-grid .leaflet-tile").first().waitFor();
    expect(await frame.locator(".leaflet-control-attribution").textContent()).toBe("Leaflet");
    expect(tiles.requests.filter(({ url }) => url.includes("blocked"))).toEqual([]);
  });

  test("counts rows without coordinates, opens a group, and reaches places that share a spot", async () => {
    const { frame, show } = await open("pizza_map");
    await show([{ name: "Nowhere", lat: 91, lng: 0 }]);
    await frame.getByText("needs a list with latitudes").waitFor();
    const near = [
      { name: "Up", lat: 0, lng: 0 },
      { name: "Down", lat: "0", lng: "0" },
      { name: "Beside", lat: 0, lng: 0.01 },
    ];
    await show([...near, { name: "Far", lat: 40, lng: 40 }, { name: "Lost" }]);
    await frame.getByText("Not shown: 1 without").waitFor();
    await frame.getByRole("button", { name: "3 places" }).click();
    for (let press = 0; press < 2; press++) await frame.getByRole("button", { name: "2 places" }).click();
    expect(await frame.getByRole("button", { expanded: true }).textContent()).toBe("2. Down");
  });

  test("shows places on both sides of the date line closely, and all the world on a phone", async () => {
    const { frame, show, scale } = await open("pizza_map", { width: 360 });
    const markers = () => frame.locator(".map-mark").allTextContents();
    await show([179, -179].map((lng) => ({ name: "Isle", lat: -17, lng })));
    await soon(markers).toEqual(["1", "2"]);
    expect(await scale()).toBe("100 km");
    await show([-120, 0, 120].map((lng) => ({ name: "Far", lat: lng / 1.5, lng })));
    await soon(async () => (await markers()).sort()).toEqual(["1", "2", "3"]);
  });

  test("is under 500 KB, also inside auto and run", async () => {
    const { resources } = await client.listResources();
    const pages = resources.filter(({ name }) => ["map", "auto", "run"].includes(name));
    expect(new Set(pages.map(({ name }) => name)).size).toBe(3);
    for (const { uri } of pages) {
      const [page] = (await client.readResource({ uri })).contents;
      expect(Buffer.byteLength((page as { text: string }).text), uri).toBeLessThan(500_000);
    }
  });
});

test("the corners of any places hold them all, within one turn of the globe", () => {
  const degrees = (max: number) => fc.double({ min: -max, max, noNaN: true });
  fc.assert(
    fc.property(fc.array(fc.record({ lat: degrees(90), lng: degrees(180) }), { minLength: 1 }), (spots) => {
      const [[south, west], [north, east]] = cornersOf(spots);
      const copies = spots.map((spot) => copyNear(spot, (west + east) / 2));
      const holds = copies.every(
        ({ lat, lng }) => lat >= south && lat <= north && lng > west - 1e-9 && lng < east + 1e-9,
      );
      return holds && east - west < 360;
    }),
    { seed: 1 },
  );
});
