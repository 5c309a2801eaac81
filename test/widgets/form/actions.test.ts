import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { folder, repoRoot } from "../../support/files.js";
import { BRIDGES, openWidget } from "../../support/host/index.js";
import { connect, serve } from "../../support/serve.js";
import { faultsOf } from "../gallery-checks.js";
import { LAMP, startShop } from "./shop.js";

let browser: Browser;
let shop: Awaited<ReturnType<typeof startShop>>;
let table: Client;
/** A list, in an app whose owner has trimmed the record. */
let list: Client;
beforeAll(async () => {
  shop = await startShop();
  const start = async (files: Record<string, string>) =>
    connect((await serve([folder(files), "--allow-private-network"])).url);
  [browser, table, list] = await Promise.all([
    launchBrowser(),
    start(shop.files("table")),
    start(shop.files("list", { getProduct: { fields: ["id", "name"] } })),
  ]);
}, 240_000);
afterAll(() => Promise.all([browser?.close(), shop?.api.close()]));

describe.each(BRIDGES)("under %s", (bridge) => {
  async function open(client = table) {
    shop.reset();
    const widget = await openWidget(browser, { client, bridge, tool: "listProducts", width: 760 });
    onTestFinished(async () => {
      await widget.page.close();
      expect([...widget.errors, ...widget.violations]).toEqual([]);
    });
    await widget.run();
    const { frame } = widget;
    const button = (name: string) => frame.getByRole("button", { name, exact: true });
    const field = (name: string) => frame.getByLabel(name, { exact: true });
    return {
      ...widget,
      button,
      field,
      press: (name: string) => button(name).press("Enter"),
      focused: (name: string) => field(name).and(frame.locator(":focus")).waitFor(),
      errorOf: (name: string) => field(name).locator("xpath=following-sibling::p[1]").innerText(),
      async written() {
        await expect.poll(() => shop.writes().length, { timeout: 20_000 }).toBeGreaterThan(0);
        return shop.api.requests.findLast(({ method }) => method !== "GET") ?? expect.unreachable();
      },
      /** With SCREENSHOTS=1, also saves what it sees. */
      async expectAccessible(name: string) {
        for (const [theme, width] of [
          ["dark", 360],
          ["light", 760],
        ] as const) {
          await widget.page.setViewportSize({ width, height: 2400 });
          await widget.setTheme(theme);
          await frame.locator(`:root[data-theme="${theme}"]`).waitFor({ state: "attached" });
          await expect.poll(() => frame.locator(":root").evaluate(() => innerWidth), { timeout: 20_000 }).toBe(width);
          expect(await faultsOf(widget)).toEqual([]);
          const path = join(repoRoot, `test-results/screens/form-${name}-${theme}.png`);
          if (process.env.SCREENSHOTS) await frame.locator(".action-panel").screenshot({ path, scale: "css" });
        }
      },
    };
  }

  test("asked fields are typed and prefilled, a PATCH has only the change, and the rows are read again", async () => {
    const { page, frame, press, field, focused, errorOf, written } = await open();
    await press("Count: Lamp");
    await focused("Stock");
    expect([await field("Stock").inputValue(), await field("Size").inputValue()]).toEqual(["5", "small"]);
    await field("Stock").fill("three");
    await page.keyboard.press("Enter");
    expect(await errorOf("Stock")).toBe("Enter a whole number.");
    shop.state.products.set("4", '{"id":4,"name":"Stool"}');
    await field("Stock").fill("3");
    await page.keyboard.press("Enter");
    expect(await written()).toMatchObject({
      method: "PATCH",
      url: "/products/1",
      text: '{"stock":3}',
      headers: { "if-match": '"v1"' },
    });
    await frame.getByRole("row", { name: /Lamp.*3/ }).waitFor();
    await frame.getByText("Stool").waitFor();
    await focused("Count: Lamp");
  });

  test("every kind of field is filled in, and sent in its type", async () => {
    const { page, frame, press, field, focused, written, expectAccessible } = await open();
    await press("Edit: Chair");
    await field("Name").waitFor();
    expect([await field("ID").count(), await field("Supplier ID").count(), await field("If match").count()]).toEqual([
      0, 0, 0,
    ]);
    await frame.getByRole("button", { name: /Other fields/ }).press("Enter");
    await focused("Supplier ID");
    await page.keyboard.type("bri");
    await frame.getByRole("option", { name: "Brightworks" }).waitFor();
    await expectAccessible("picker");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    expect(await field("Supplier ID").inputValue()).toBe("Brightworks");
    await field("Size").selectOption("Extra large");
    await field("Active").press("Space");
    await field("Launch").fill("2026-05-04");
    await field("Checked at").fill("2026-05-04T09:30");
    for (const tag of ["x", "y", "z"]) {
      await press("Add to Tags");
      await page.keyboard.type(tag);
    }
    await press("Remove Tags 2");
    await field("Store").press("Space");
    await field("City").fill("Bergen");
    await press("Add to Prices");
    await page.keyboard.type("EUR");
    await page.keyboard.press("Tab");
    await page.keyboard.type("9.5");
    await field("Method").selectOption("pickup");
    await field("Counter").fill("B2");
    await press("Add Category");
    await page.keyboard.type("Seats");
    await press("Add Parent");
    await page.keyboard.type("Furniture");
    await field("Extra").fill('{"a": [1]}');
    await expectAccessible("all");
    await press("Save");
    expect(JSON.parse((await written()).text)).toEqual({
      supplier_id: 8,
      size: "extra_large",
      active: true,
      launch: "2026-05-04",
      checked_at: await page.evaluate(() => new Date("2026-05-04T09:30").toISOString().replace(".000", "")),
      tags: ["x", "z"],
      channels: ["store"],
      origin: { city: "Bergen" },
      prices: { EUR: 9.5 },
      shipping: { method: "pickup", counter: "B2" },
      category: { title: "Seats", parent: { title: "Furniture" } },
      extra: { a: [1] },
    });
  });

  test("emptying a field is a change, typing it back is none, and half a date is not sent", async () => {
    const { page, frame, press, field, errorOf, written, expectAccessible } = await open();
    await press("Edit: Lamp");
    await expect.poll(() => field("Supplier ID").inputValue(), { timeout: 20_000 }).toBe("Nordlys");
    await expectAccessible("edit");
    for (const name of ["Description", "Checked at"]) {
      const text = await field(name).inputValue();
      await field(name).fill("");
      await field(name).fill(text);
    }
    for (const name of ["Note", "Stock", "Name"]) await field(name).fill("");
    await frame.getByRole("button", { name: /Other fields/ }).press("Enter");
    await field("Launch").focus();
    await page.keyboard.type("05");
    await press("Save");
    expect(await errorOf("Launch")).toBe("Enter a whole date.");
    await field("Launch").and(frame.locator(":focus-within")).waitFor();
    for (const key of ["Backspace", "ArrowLeft", "Backspace"]) await page.keyboard.press(key);
    await press("Save");
    expect(JSON.parse((await written()).text)).toEqual({ note: null, stock: null, name: "" });
  });

  test("a PUT has the whole record as it was read, and not the row", async () => {
    const { field, press, written, focused } = await open();
    await press("Rename: Lamp");
    await field("Name").fill("Lantern");
    await press("Save");
    expect(await written()).toMatchObject({
      method: "PUT",
      text: LAMP.replace("Lamp", "Lantern"),
      headers: { "if-match": '"v1"' },
    });
    await focused("Rename: Lantern");
    await press("Hide: Lantern");
    await press("Hide");
    await expect
      .poll(async () => (await written()).text, { timeout: 20_000 })
      .toBe(LAMP.replace("Lamp", "Lantern").replace("true", "false"));
  });

  test("a PUT of a trimmed record is refused", async () => {
    const { frame, press, button } = await open(list);
    await press("Rename: Lamp");
    await frame.getByText("saving it would erase the rest").waitFor();
    expect(await button("Save").count()).toBe(0);
  });

  test("the API's errors stand beside their fields or above the form, as text", async () => {
    const { frame, press, field, focused, errorOf, expectAccessible } = await open();
    const problem = (msg: string, ...loc: unknown[]) => ({ loc: ["body", ...loc], msg });
    shop.state.refusal = [
      422,
      { detail: [problem("too short", "name"), problem("<b>no</b>", "tags", 1), problem("is locked", "shelf")] },
    ];
    await press("Edit: Lamp");
    await field("Name").fill("L");
    await press("Save");
    expect(await frame.getByRole("alert").innerText()).toBe("Shelf: Is locked.");
    expect([await errorOf("Name"), await errorOf("Tags 2")]).toEqual(["Too short.", "<b>no</b>"]);
    await expectAccessible("errors");
    await field("Name").fill("Longer");
    expect(await field("Name").getAttribute("aria-invalid")).toBe("false");
    shop.state.refusal = [422, { errors: { name: ["is taken"] } }];
    await press("Save");
    await focused("Name");
    shop.state.refusal = [412, {}];
    await press("Save");
    await frame.getByText("Someone has changed this").waitFor();
    expect(await field("Name").inputValue()).toBe("Longer");
  });

  test("a missing required argument is asked, and a new record takes nothing from the row", async () => {
    const { frame, press, field, focused, written } = await open(list);
    await press("Review: Lamp");
    await press("Review");
    await focused("Stars");
    expect([await field("Description").inputValue(), await field("More").count()]).toEqual(["", 0]);
    await field("Stars").fill("4");
    await press("Review");
    expect(await written()).toMatchObject({ url: "/products/1/reviews", text: '{"stars":4}' });
    await frame.getByText("Thank you").waitFor();
  });

  test("a file goes through the host where that takes it, and else inside the call", async () => {
    const { frame, press, field, written } = await open();
    await press("Photo: Lamp");
    await field("Photo").evaluate((_, downloadUrl) => {
      const { openai } = window as { openai?: object };
      if (openai) Object.assign(openai, { getFileDownloadUrl: async () => ({ downloadUrl }) });
    }, `${shop.api.url}/files/1`);
    await field("Photo").setInputFiles({
      name: "a b;é.txt",
      mimeType: "text/plain",
      buffer: Buffer.from("from the page"),
    });
    // Until the file has been read, the form only says to wait.
    const send = () =>
      frame.locator("button[data-variant=primary]").evaluateAll((all: HTMLElement[]) => all[0]?.click());
    await expect.poll(() => send().then(() => shop.writes().length), { timeout: 20_000 }).toBe(1);
    const { text } = await written();
    expect(text).toContain('name="photo"; filename="a b;é.txt"');
    expect(text).toContain(bridge === "window.openai" ? "from the host" : "from the page");
  });

  test.each(["table", "list"])(
    "in a %s, Open shows the record, and Delete asks and removes the row",
    async (widget) => {
      const { page, frame, press, button, focused, written, expectAccessible } = await open(
        widget === "list" ? list : table,
      );
      await press("Open: Lamp");
      await frame
        .getByRole("group", { name: "Open: Lamp" })
        .getByText(widget === "list" ? "Lamp" : "Oslo")
        .waitFor();
      await expectAccessible(`open-${widget}`);
      await page.keyboard.press("Enter");
      await button("Open: Lamp").and(frame.locator(":focus")).waitFor();
      await press("Delete: Chair");
      await frame.getByRole("alertdialog", { name: "Delete “Chair”?" }).waitFor();
      await expectAccessible(`delete-${widget}`);
      await page.keyboard.press("Escape");
      await focused("Delete: Chair");
      await press("Reset: Chair");
      await frame.getByRole("alertdialog", { name: "Reset “Chair”?" }).waitFor();
      expect(shop.writes()).toEqual([]);
      await press("Delete: Chair");
      await press("Delete");
      expect(await written()).toMatchObject({ method: "DELETE", url: "/products/2" });
      await button("Open: Chair").waitFor({ state: "detached" });
      await press("Drop: Desk");
      await button("Open: Desk").waitFor({ state: "detached" });
      expect([...shop.state.products.keys()]).toEqual(["1"]);
    },
  );
});
