import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { checkWidget } from "./gallery-checks.js";

const WIDGETS = ["table", "list", "detail", "chart", "markdown", "auto"];
const TOOLS: Record<string, [widget: string, options: object]> = {
  ...Object.fromEntries(WIDGETS.map((name) => [name, [name, { heading: false }]])),
  bar: ["chart", { heading: "Visits by branch" }],
  pie: ["chart", { heading: "Visits by branch", type: "pie" }],
  named: [
    "list",
    {
      items: "a.b",
      title: "who.nick",
      actions: [{ label: "Ping", tool: "table", arguments: { reply: "Pinged {n}" } }],
    },
  ],
};
const tool = ([name, [widget, options]]: [string, [string, object]]) =>
  `Name: ${name}\nDescription: Prints its reply\nParameter: reply: What to print\nMetadata: widget: ${widget}
Metadata: widgetOptions: ${JSON.stringify(options)}\n\n#!/usr/bin/env node \${GPTSCRIPT_TOOL_DIR}/reply.mjs\n`;
const REPLY = `const { reply = "" } = JSON.parse(process.env.GPTSCRIPT_INPUT);
if (reply === "fail") { console.error("The shelf is locked"); process.exit(1); }
const many = () => Array.from({ length: 10000 }, (_, n) => ({ name: "Row " + n, score: (n * 7919) % 10000 }));
console.log(reply === "many" ? JSON.stringify(many()) : reply === "long" ? "word ".repeat(12000) : reply);`;

const trails = [
  ["Ridge loop", "North hills", 4.8, "A steady climb through beech woods to a long view."],
  ["Mill stream", "River valley", 4.4, "Flat and shaded, with a café at the old mill."],
  ["Gull point", "Coast", 4.6, "Cliff path to the lighthouse. Windy after noon."],
].map(([name, location, rating, description]) => ({
  name,
  location,
  rating,
  description,
  url: "https://trails.example/",
}));
const months = [310, 420, 390, 560, 610, 720].map((loans, n) => ({
  month: `2026-0${n + 1}`,
  loans,
  returns: 250 + n * 70,
}));
const branches = Object.entries({ Central: 920, Harbour: 540, Hillside: 410, Station: 260 }).map(
  ([branch, visits]) => ({ branch, visits }),
);
const NOTES = `# Ridge loop\nA **steady** climb &amp; a [long view](https://trails.example/).\n\n- Start at the \`P2\` car park\n- Bring water\n
> The top is closed in high wind.\n\n| Leg | km |\n|---|--:|\n| Woods | 3.2 |\n| Ridge | 4.1 |`;
const HOSTILE = ["<script>document.title='hit'</script>", "<img src=x onerror=alert(1)>", "javascript:alert(1)"];

let browser: Browser;
let client: Client;
beforeAll(async () => {
  const app = folder({ "app.gpt": Object.entries(TOOLS).map(tool).join("\n---\n"), "reply.mjs": REPLY });
  browser = await launchBrowser();
  client = await connect((await serve([app, join(repoRoot, "examples/library/openapi.yaml")])).url);
}, 240_000);
afterAll(() => browser?.close());

const replyOf = (data: unknown) => ({ reply: typeof data === "string" ? data : JSON.stringify(data) });

async function open(name: string) {
  const widget = await openWidget(browser, { client, bridge: "MCP Apps", tool: name, width: 800 });
  onTestFinished(async () => {
    await widget.page.close();
    expect([...widget.errors, ...widget.violations]).toEqual([]);
  });
  return {
    ...widget,
    show: (data: unknown) => widget.run(replyOf(data)),
    sees: (text: string | RegExp) => widget.frame.getByText(text).first().waitFor(),
  };
}

test.each([
  ["list_books", undefined, "Frankenstein"],
  ["list", trails, "Gull point"],
  [
    "detail",
    { ...trails[0], length_km: 7.3, dogs: true, start: { car_park: "P2", bus: 14 }, tags: ["woods", "views"] },
    "Length km",
  ],
  ["chart", months, "Returns"],
  ["bar", branches, "Visits by branch"],
  ["pie", branches, /^43\.2%$/],
  ["markdown", NOTES, "climb & a"],
  ["auto", months.map((row) => ({ ...row, note: "On time" })), "1–6 of 6"],
])("%s passes in each bridge, theme and width", { timeout: 120_000 }, (name, data, text) =>
  checkWidget(browser, {
    client,
    tool: name,
    input: data ? replyOf(data) : {},
    ready: (frame) => frame.getByText(text).filter({ visible: true }).first().waitFor(),
  }),
);

test.each(WIDGETS)("%s has a state for each bad result, and keeps markup as text", async (name) => {
  const { frame, show, sees } = await open(name);
  await frame.getByRole("status", { name: "Loading" }).waitFor();
  for (const nothing of ["null", []]) {
    await show(nothing);
    await sees("Nothing to show.");
    await show("fail");
    await frame.getByRole("alert").getByText("The shelf is locked").waitFor();
  }
  await show(name === "markdown" ? [1, 2] : "just words");
  await sees(name === "auto" ? /^just words/ : "This view needs");
  await show(name === "markdown" ? "long" : "many");
  await sees(name === "markdown" ? "too long to show" : "of 10,000");
  expect(await frame.locator("main *").count()).toBeLessThan(300);

  const [script, img, url] = HOSTILE;
  await show(
    name === "markdown"
      ? `${script}\n\nA ${img} [go](${url}) <${url}>`
      : [{ title: script, description: `${img} ${url}`, url, image: url, n: 1 }],
  );
  if (name === "chart") {
    await frame.locator(".legend").getByText("N", { exact: true }).waitFor();
    await frame.locator("summary").press("Enter");
  }
  for (const text of HOSTILE)
    await expect.poll(() => frame.locator("main").innerText(), { timeout: 20_000 }).toContain(text);
  expect(await frame.locator("main :is(script, img, a)").count()).toBe(0);
});

test("a table of 10,000 rows sorts, filters and pages by keyboard", async () => {
  const { page, frame, show, sees } = await open("table");
  const cells = (column: number) =>
    expect.poll(() => frame.locator(`td:nth-child(${column})`).allInnerTexts(), { timeout: 20_000 });
  await show("many");
  await frame.getByRole("button", { name: "Score" }).press("Enter");
  await cells(2).toEqual(Array.from({ length: 10 }, (_, n) => `${n}`));
  await page.keyboard.press("Enter");
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await sees("11–20 of 10,000");
  await cells(2).toEqual(Array.from({ length: 10 }, (_, n) => `9,${989 - n}`));
  await frame.getByRole("searchbox").fill("ROW 7919");
  await cells(1).toEqual(["Row 1", "Row 7919"]);
  await page.keyboard.type("x");
  await sees("No row matches.");
});

test("row buttons ask, call a tool, update the row and show a refusal", async () => {
  const { page, frame, run } = await open("list_books");
  await run();
  const row = frame.getByRole("row", { name: "Moby-Dick" });
  await row.getByRole("button", { name: "Borrow" }).press("Enter");
  await frame.getByLabel("Borrower").waitFor();
  await page.keyboard.type("Room 4\n");
  await row.getByText(/[A-Z][a-z]{2} \d+, \d{4}/).waitFor();
  const book = await client.callTool({ name: "get_book", arguments: { id: 3 } });
  expect(book.structuredContent).toMatchObject({ loan: { borrower: "Room 4" } });
  await client.callTool({ name: "return_book", arguments: { id: 3 } });
  await row.getByRole("button", { name: "Return" }).press("Enter");
  await row.getByText("not on loan").waitFor();
});

test("options name the list and its fields", async () => {
  const { frame, show, sees } = await open("named");
  await show({
    items: [{ name: "Decoy" }],
    a: { b: Array.from({ length: 9 }, (_, n) => ({ n, who: { nick: `Nick ${n}` } })) },
  });
  await frame.getByRole("button", { name: "Show more" }).press("Enter");
  await frame.getByRole("button", { name: "Ping: Nick 8" }).press("Enter");
  await sees("Pinged 8");
  await show({ items: [1] });
  await sees('needs a list at "a.b"');
});

test("auto picks a view from the result's shape", async () => {
  const { frame, show } = await open("auto");
  const pictured = trails.map((trail) => ({ ...trail, photo: "https://pictures.example/a.png" }));
  for (const [view, data] of Object.entries({
    markdown: NOTES,
    detail: { id: 1, name: "Order", lines: branches },
    chart: { count: 6, report: { months } },
    list: trails,
    table: branches.map((row, id) => ({ id, ...row })),
    map: trails.map((trail, n) => ({ ...trail, geo: { latitude: 50 + n, longitude: "4.5" } })),
    carousel: pictured,
    album: pictured.map(({ name, photo }) => ({ name, photo })),
    video: { title: "Tour", file: "https://films.example/tour.mp4" },
  })) {
    await show(data);
    await frame
      .locator(view === "video" ? ".player-notice" : `main .${view}`)
      .first()
      .waitFor();
  }
});
