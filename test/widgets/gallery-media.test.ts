import { join } from "node:path";
import type { FrameLocator } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { repoRoot } from "../support/files.js";
import { type HostedWidget, openWidget } from "../support/host/index.js";
import { type MockApi, mockApi } from "../support/mock-api.js";
import { call, connect, serve } from "../support/serve.js";
import { checkWidget, faultsOf } from "./gallery-checks.js";

let server: Awaited<ReturnType<typeof serve>>;
let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;
let outside: MockApi;
let widget: HostedWidget | undefined;

beforeAll(async () => {
  outside = await mockApi((_, response) => response.end());
  [browser, server] = await Promise.all([launchBrowser(), serve([join(repoRoot, "examples/pizza")])]);
  client = await connect(server.url);
}, 180_000);
afterEach(async () => {
  const used = widget;
  widget = undefined;
  await used?.page.close();
  expect([...(used?.errors ?? []), ...(used?.violations ?? [])]).toEqual([]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop(), outside?.close()]));

async function open(tool: string) {
  widget = await openWidget(browser, { client, bridge: "MCP Apps", tool, width: 800 });
  const { sendResult } = widget;
  return { ...widget, show: (data: unknown) => sendResult({ content: [], structuredContent: data }) };
}
// The focus enters the frame a moment after the key.
async function tabTo(selector: string) {
  await widget?.page.keyboard.press("Tab");
  await widget?.frame.locator(`${selector}:focus`).waitFor();
}
const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });
const pictureLoads = (frame: FrameLocator) =>
  soon(() =>
    frame
      .locator("img")
      .first()
      .evaluate((img: HTMLImageElement) => img.naturalWidth),
  ).toBe(640);
const videoLoads = (frame: FrameLocator) =>
  soon(() => frame.locator("video").evaluate((video: HTMLVideoElement) => video.videoWidth)).toBe(640);

describe("the pizza finder", { timeout: 180_000 }, () => {
  test.each(["map", "carousel", "list", "album", "video"])("pizza_%s passes in every host, theme and width", (name) =>
    checkWidget(browser, { client, tool: `pizza_${name}`, ready: name === "video" ? videoLoads : pictureLoads }),
  );

  test("searches, and tells the model that its places are made up", async () => {
    expect((await call(client, "pizza_list", { search: " MUSHROOM" })).structuredContent).toMatchObject({
      note: "These places are made up.",
      places: [{ id: "forager" }],
    });
  });
});

describe("by keyboard", { timeout: 90_000 }, () => {
  test("the carousel scrolls", async () => {
    const { frame, page, run } = await open("pizza_carousel");
    await run();
    await frame.getByRole("button", { name: "Previous cards", disabled: true }).waitFor();
    await tabTo(".carousel");
    await page.keyboard.press("ArrowRight");
    await frame.getByRole("button", { name: "Previous cards", disabled: false }).waitFor();
    await frame.getByRole("button", { name: "Next cards" }).press("Enter");
    await frame.getByRole("button", { name: "Next cards", disabled: true }).waitFor();
    expect(await frame.locator(":focus").getAttribute("aria-label")).toBe("Next cards");
  });

  test("the album opens a picture, steps, and returns the focus to the last one seen", async () => {
    const { frame, page, run } = await open("pizza_album");
    await run();
    await pictureLoads(frame);
    await tabTo("button");
    await page.keyboard.press("Enter");
    await frame.getByText("1 of 6").waitFor();
    await page.keyboard.press("ArrowLeft");
    await frame.getByRole("img", { name: "Pesto and tomato" }).waitFor();
    expect(await faultsOf({ frame })).toEqual([]);
    await page.keyboard.press("Escape");
    await soon(() => frame.locator("button:focus").textContent()).toContain("Pesto and tomato");
  });

  test("the video plays", async () => {
    const { frame, page, run } = await open("pizza_video");
    await run();
    await videoLoads(frame);
    await tabTo("video");
    await page.keyboard.press("Space");
    await soon(() => frame.locator("video").evaluate((video: HTMLVideoElement) => video.currentTime)).toBeGreaterThan(
      0,
    );
  });
});

describe.each(["carousel", "album", "map", "video"])("%s", { timeout: 90_000 }, (name) => {
  test("gives late, null, empty, failed, wrongly shaped and huge results a clear state", async () => {
    const { frame, show, sendResult } = await open(`pizza_${name}`);
    await frame.getByRole("status", { name: "Loading" }).waitFor();
    for (const empty of [null, { places: [] }]) {
      await show(empty);
      await frame.getByText("Nothing to show").waitFor();
      await sendResult({ isError: true, content: [{ type: "text", text: "The oven is cold" }] });
      await frame.getByRole("alert").getByText("The oven is cold").waitFor();
    }
    await sendResult({ content: [{ type: "text", text: "Only words" }] });
    await frame.getByText("This view needs").waitFor();
    const places = Array.from({ length: 10_000 }, (_, n) => ({
      name: `Place ${n}`,
      lat: (n % 100) - 50,
      lng: n / 100,
      image: "pizzas/ember.svg",
      video: "margherita.webm",
    }));
    await show({ places });
    const more = frame.getByRole("button", { name: /Show more/ });
    const before = await more.textContent();
    await more.press("Enter");
    await soon(() => more.textContent()).not.toBe(before);
    expect(await frame.locator("main *").count()).toBeLessThan(1000);
  });

  test("shows markup as text, and loads nothing from a host that is not allowed", async () => {
    const { frame, show } = await open(`pizza_${name}`);
    const title = "<script>alert(1)</script><img src=x onerror=alert(1)>";
    const blocked = `http://localhost:${outside.port}/blocked`;
    const script = "javascript:alert(1)";
    const row = { title, description: script, link: script, lat: 1, lng: 2 };
    await show({
      items: [
        { ...row, image: `${blocked}.png`, video: script },
        { ...row, title: "W".repeat(300), lat: 2, image: script, video: `${blocked}.webm` },
      ],
    });
    await frame.getByText(title).last().waitFor();
    if (name !== "carousel") await frame.getByRole("list").getByRole("button").first().click();
    await frame.getByText(script).first().waitFor();
    const live = await frame.locator("main").locator("script, img, video, a").allTextContents();
    expect(live).toEqual(name === "map" ? ["Leaflet"] : []);
    expect(await faultsOf({ frame })).toEqual([]);
    expect(outside.requests.filter(({ url }) => url.includes("blocked"))).toEqual([]);
  });
});

test("a video that cannot be decoded says so, and a bare address plays", { timeout: 90_000 }, async () => {
  const { frame, show, sendResult } = await open("pizza_video");
  await show({ video: "data:video/webm;base64,AAAA" });
  await frame.getByText("could not be played").waitFor();
  await sendResult({ content: [{ type: "text", text: "margherita.webm\n" }] });
  await videoLoads(frame);
});
