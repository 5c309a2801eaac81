import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder } from "../support/files.js";
import { type HostedWidget, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { faultsOf } from "./gallery-checks.js";

let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;
let widget: HostedWidget;

beforeAll(async () => {
  const cwd = folder({
    "gptserve.yaml": 'brandColor: "#7a1fa2"',
    "a.gpt": "Name: chart\nMetadata: widget: chart\n\n#!sys.echo\n[]\n",
  });
  const [launched, server] = await Promise.all([launchBrowser(), serve([], { cwd })]);
  [browser, client] = [launched, await connect(server.url)];
}, 180_000);
afterEach(async () => {
  await widget.page.close();
  expect([...widget.errors, ...widget.violations]).toEqual([]);
});
afterAll(() => browser?.close());

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000 });
async function open(locale: string) {
  widget = await openWidget(browser, { client, bridge: "MCP Apps", tool: "chart", width: 800, locale });
  const { frame, sendResult } = widget;
  return {
    frame,
    axes: async () => (await frame.locator(".plot text").allTextContents()).join("|").replace(/\s/g, " "),
    show: (items: unknown[], options = {}) =>
      sendResult({ content: [], structuredContent: { items }, _meta: { "gptserve/options": options } }),
  };
}

describe("the chart", { timeout: 90_000 }, () => {
  test("writes months, money and labels by locale, in the brand's colour, and reads values out by keyboard", async () => {
    const { frame, show, axes } = await open("de-DE");
    const months = [1200.5, 900, 1500].map((revenue, n) => ({ month: `2026-0${n + 3}`, revenue, currency: "EUR" }));
    await show(months, { labels: { de: { Revenue: "Umsatz", Data: "Daten" } } });
    await soon(axes).toMatch(/^800 €\|.*\|Mär\|Apr\|Mai$/);
    await frame.getByText("Daten").waitFor();
    await frame.getByRole("img").press("ArrowRight");
    await soon(() => frame.locator(".plot-tip").innerText()).toMatch(/^März 2026\s+Umsatz\s+1\.200,50\s€$/);
    const stroke = await frame.locator(".plot path").evaluate((path) => getComputedStyle(path).stroke);
    expect(stroke).toBe("rgb(122, 31, 162)");
    expect(await faultsOf({ frame })).toEqual([]);
  });

  test("names days and hours by what differs, and gives mixed currencies no sign", async () => {
    const { show, axes } = await open("en-GB");
    const rows = (...dates: string[]) => dates.map((date, n) => ({ date, total: n, currency: n ? "EUR" : "USD" }));
    await show(rows("2025-12-31", "2026-01-01"));
    await soon(axes).toMatch(/^0\|.*\|31 Dec 2025\|1 Jan 2026$/);
    await show(rows("2026-03-01T09:00", "2026-03-01T10:30"));
    await soon(axes).toMatch(/\|0?9:00\|10:30$/);
    await show(rows("2026-03-01", "2026-13-45"));
    await soon(axes).toMatch(/\|2026-03-01\|2026-13-45$/);
  });

  test("gives a pie its total, and each slice its amount and share", async () => {
    const { frame, show } = await open("en-US");
    await show(
      [3000, 1000].map((sold, n) => ({ item: `Item ${n}`, sold })),
      { type: "pie" },
    );
    await soon(() => frame.getByRole("listitem").allTextContents()).toEqual(["Item 0 3,000 75%", "Item 1 1,000 25%"]);
    expect(await frame.locator(".pie-total").textContent()).toBe("4K");
  });
});
