import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Browser, Locator } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder } from "../support/files.js";
import { BRIDGES, type HostOptions, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { checkWidget, faultsOf } from "./gallery-checks.js";

const ORDERS = Array.from({ length: 12 }, (_, n) => ({
  id: 10_000 + n,
  customer: ["Mara Holt", "Ivo Brandt", "Sun Park"][n % 3],
  status: ["paid", "in_progress", "failed", "not paid"][n % 4],
  total: 619.9 * (n + 1),
  due: `2026-03-${String(n + 1).padStart(2, "0")}`,
}));

const PARTS = `
import { useState } from "react";
import { useToolResult } from "gptserve/widget";
import { Badge, Button, Form, Record, Table } from "gptserve/widget/ui";

const schema = { type: "object", properties: { total: { type: "number" } } };
export default function Orders() {
  const rows = useToolResult().output?.items ?? [];
  const [order, setOrder] = useState();
  const [saved, setSaved] = useState();
  if (!order) return <Table rows={rows} onOpen={setOrder} />;
  return (
    <>
      <Record value={{ ...order, site: "https://shop.example/" }} />
      <Form schema={schema} initial={order} onSubmit={(_, changes) => setSaved(JSON.stringify(changes))} />
      {saved && <Badge tone="success">{saved}</Badge>}
      <Button variant="primary" onClick={() => setOrder(undefined)}>Back</Button>
    </>
  );
}`;

const tool = (name: string) =>
  `Name: ${name}\nMetadata: widget: ${name}\n\n#!sys.echo\n${JSON.stringify({ items: ORDERS })}\n`;

let browser: Browser;
let client: Client;
beforeAll(async () => {
  const app = folder({
    "app.gpt": ["table", "list", "detail", "parts", "plain"].map(tool).join("---\n"),
    "gptserve.yaml": 'brandColor: "#ffd400"',
    "widgets/parts.tsx": PARTS,
    "widgets/plain.tsx": "export default () => <p>Plain</p>;",
  });
  browser = await launchBrowser();
  client = await connect((await serve(["."], { cwd: app })).url);
}, 240_000);
afterAll(() => browser?.close());

async function open(tool: string, options: Partial<HostOptions> = {}) {
  const widget = await openWidget(browser, { client, bridge: "MCP Apps", tool, width: 800, ...options });
  onTestFinished(async () => {
    await widget.page.close();
    expect([...widget.errors, ...widget.violations]).toEqual([]);
  });
  const show = (structuredContent: object, options = {}) =>
    widget.sendResult({ content: [], structuredContent, _meta: { "gptserve/options": options } });
  return { ...widget, show };
}

const texts = (cells: Locator) =>
  expect.poll(async () => (await cells.allInnerTexts()).map((text) => text.replace(/\s/g, " ")), { timeout: 20_000 });
const style = (element: Locator, name: string) =>
  expect.poll(() => element.evaluate((node, name) => getComputedStyle(node).getPropertyValue(name), name), {
    timeout: 20_000,
  });

test("values are written as a reader west of Greenwich expects", async () => {
  const { frame, show } = await open("detail", { timeZone: "America/Los_Angeles" });
  const cases = {
    id: [1234567, "1234567"],
    ownerId: [7654321, "7654321"],
    year: [2026, "2026"],
    views: [1234567, "1,234,567"],
    average: [37 / 3, "12.33"],
    rate: [0.00125, "0.00125"],
    total: [1249.5, "1,249.50"],
    fee: ["12345678901234567890.10", "12,345,678,901,234,567,890.10"],
    deposit: [{ amount: 5, currency: "JPY" }, "¥5"],
    charge: [{ amount: 1999, currency: "usd" }, "1,999 (USD)"],
    zip: ["01234", "01234"],
    due: ["2026-03-01", "Mar 1, 2026"],
    starts: ["2026-03-01 00:30:00", "Mar 1, 2026, 12:30 AM"],
    created_at: ["2026-03-01T00:30:00Z", "Feb 28, 2026, 4:30 PM"],
    updated: [1772325000, "Feb 28, 2026, 4:30 PM"],
    typo: ["2026-02-30", "2026-02-30"],
    priority: ["VERY_HIGH", "Very high"],
  };
  await show(Object.fromEntries(Object.entries(cases).map(([name, [value]]) => [name, value])), {
    fields: Object.keys(cases),
  });
  await texts(frame.locator("dd")).toEqual(Object.values(cases).map(([, text]) => text));
});

test("a record's currency reaches its lines, and its long text is Markdown", async () => {
  const { frame, show } = await open("detail");
  const lines = [
    { sku: "CH-1", price: 199 },
    { sku: "TB-9", price: 851.5, currency: "GBP" },
  ];
  await show({ id: 1, title: "Order", description: "Two **oak** <b>chairs</b>", total: 5, currency: "EUR", lines });
  await texts(frame.locator('td[data-label="Price"]')).toEqual(["€199.00", "£851.50"]);
  await texts(frame.locator("main :is(strong, b)")).toEqual(["oak"]);
  await frame.getByText("€5.00").waitFor();
});

test("a locale gives formats, labels and direction", async () => {
  const { frame, show, setContext } = await open("table", { locale: "de-AT" });
  const labels = {
    Customer: "Client",
    de: { Total: "Summe", Paid: "Bezahlt", Due: "Fällig", "{first}–{last} of {total}": "{first}–{last} von {total}" },
    "de-AT": { Due: "Zahlbar" },
    fr: { Status: "État" },
  };
  await show({ items: ORDERS }, { labels, currency: "EUR" });
  await texts(frame.locator("th")).toEqual(["ID", "Client", "Status", "Summe", "Zahlbar"]);
  await texts(frame.locator("tbody tr:first-child td")).toEqual([
    "10000",
    "Mara Holt",
    "Bezahlt",
    "€ 619,90",
    "01.03.2026",
  ]);
  await frame.getByText("1–10 von 12").waitFor();
  const tones = await frame.locator(".ui-badge").evaluateAll((badges) => badges.map(({ dataset }) => dataset.tone));
  expect(tones.slice(0, 4)).toEqual(["success", "info", "danger", "neutral"]);

  await setContext({ locale: "he" });
  await frame.locator(':root[dir="rtl"][lang="he"]').waitFor();
  const [first, second] = await Promise.all([0, 1].map((n) => frame.locator("th").nth(n).boundingBox()));
  expect(first?.x).toBeGreaterThan(second?.x ?? Infinity);
  expect(await faultsOf({ frame })).toEqual([]);
});

test("a wide table never scrolls, and a row unfolds to show the rest", async () => {
  const { frame, show, setWidth } = await open("table");
  const wide = Object.fromEntries(Array.from({ length: 14 }, (_, n) => [`field_${n}`, `Value number ${n}`]));
  await show({ items: ORDERS.map((order) => ({ ...order, ...wide })) });
  await frame.getByRole("button", { name: "Details: Mara Holt" }).first().press("Enter");
  for (const width of [800, 520, 360]) {
    await setWidth(width);
    await expect.poll(() => frame.locator(":root").evaluate(() => innerWidth)).toBe(width);
    await frame.locator(`.ui-table[data-layout="${width === 360 ? "cards" : "table"}"]`).waitFor();
    await expect.poll(() => faultsOf({ frame }), { timeout: 30_000 }).toEqual([]);
    for (const text of Object.values(wide)) await frame.getByText(text, { exact: true }).first().waitFor();
  }
  await frame.getByLabel("Sort by").selectOption("Total");
  await frame.getByRole("button", { name: "Descending" }).click();
  await texts(frame.locator('td[data-label="Total"]').first()).toEqual(["7,438.80"]);
  const small = await frame
    .locator("main :is(button, input, select):visible")
    .evaluateAll((controls) =>
      controls
        .filter(
          (control) => Math.min(control.getBoundingClientRect().width, control.getBoundingClientRect().height) < 44,
        )
        .map((control) => control.outerHTML),
    );
  expect(small).toEqual([]);
});

test.each(BRIDGES)("under %s, the host's styles reach the parts and no other widget", async (bridge) => {
  const variables = { "--color-text-primary": "rgb(40, 0, 80)", "--font-sans": "Georgia" };
  const options = { bridge, styles: { variables }, locale: "ar" };
  const { frame, run } = await open("table", options);
  await run();
  await style(frame.getByText("Mara Holt").first(), "color").toBe("rgb(40, 0, 80)");
  await style(frame.getByText("Mara Holt").first(), "font-family").toBe("Georgia");

  const plain = await open("plain", options);
  await plain.run();
  await style(plain.frame.getByText("Plain"), "--font-sans").toBe("");
  await style(plain.frame.getByText("Plain"), "direction").toBe("ltr");
});

test("a custom widget has the parts with no install, in the brand's colour", async () => {
  const { frame, run, setTheme } = await open("parts");
  await run();
  await frame.getByRole("button", { name: "Ivo Brandt" }).first().press("Enter");
  await frame.getByRole("definition").getByText("1,239.80").waitFor();
  await frame.getByLabel("Total").fill("12.5");
  await frame.getByRole("button", { name: "Save" }).click();
  await frame.getByText('{"total":12.5}').waitFor();
  await style(frame.getByRole("button", { name: "Back" }), "background-color").toBe("rgb(255, 212, 0)");
  await style(frame.getByRole("button", { name: "Back" }), "color").toBe("rgb(0, 0, 0)");
  // Yellow cannot be read on white, so the link is darker there.
  expect(await faultsOf({ frame })).toEqual([]);
  await setTheme("dark");
  await style(frame.getByRole("link"), "color").toBe("rgb(255, 212, 0)");
});

test.each(["table", "list"])("orders in a %s pass in each bridge, theme and width", (tool) =>
  checkWidget(browser, { client, tool, ready: (frame) => frame.getByText("Mara Holt").first().waitFor() }),
);
