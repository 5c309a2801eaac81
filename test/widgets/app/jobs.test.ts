import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { BRIDGES } from "../../support/host/index.js";
import { sendJson } from "../../support/mock-api.js";
import { eventually, numbered, openApp, serveApp, writesTo } from "./driver.js";
import { startShop } from "./shop.js";
import { startTracker } from "./tracker.js";

const [tracker, shop] = await Promise.all([startTracker(), startShop()]);
const [issues, products] = await Promise.all([serveApp(tracker.document), serveApp(shop.document)]);
beforeEach(() => [tracker, shop].forEach((api) => void api.reset()));
afterAll(() => Promise.all([tracker.close(), shop.close()]));

describe.each(BRIDGES)("under %s", (bridge) => {
  test("an API with numbered pages and PATCH is listed, paged, opened, added to, edited and deleted from", async () => {
    const app = await openApp({ client: issues, bridge, tool: "listIssues" });
    await app.sees("10 of 25");
    expect(await app.pageToEnd()).toEqual(numbered("Issue", 25));
    expect(tracker.requests.map(({ url }) => url)).toEqual(["/issues", "/issues?page=2", "/issues?page=3"]);

    await app.press("Issue 23");
    await app.sees("The story of issue 23.");
    await app.press("Edit");
    expect(await app.field("Title").inputValue()).toBe("Issue 23");
    await app.field("Estimate").fill("300");
    await app.press("Save");
    await app.sees("Must be 100 or less.");
    expect(await app.field("Estimate").getAttribute("aria-invalid")).toBe("true");
    await app.field("Estimate").fill("3");
    await app.field("Priority").selectOption({ label: "High" });
    await app.press("Save");
    await app.sees("Saved “Issue 23”");
    await app.frame.getByRole("definition").getByText("High").waitFor();

    await app.press("Delete");
    await app.frame.getByRole("alertdialog", { name: "Delete “Issue 23”?" }).waitFor();
    await app.confirm("Cancel");
    expect(tracker.state.issues).toHaveLength(25);
    await app.press("Delete");
    await app.confirm("Delete");
    await app.sees("24 of 24");
    expect(await app.titles()).not.toContain("Issue 23");

    await app.press("New");
    await app.field("Title").fill("Lamp flickers");
    await app.field("Due").fill("2026-05-04");
    await app.field("Assignee").fill("Test");
    await app.frame.getByRole("option", { name: /Tester/ }).click();
    await app.press("Save");
    await app.isAt("Lamp flickers");
    await app.press("Back");
    await app.sees("25 of 25");
    expect(writesTo(tracker)).toEqual([
      ["PATCH", "/issues/23", { estimate: 300 }],
      ["PATCH", "/issues/23", { estimate: 3, priority: "high" }],
      ["DELETE", "/issues/23", ""],
      ["POST", "/issues", { title: "Lamp flickers", due_on: "2026-05-04", user_id: 2 }],
    ]);
    await eventually(app.told).toMatchObject({
      userIsLookingAt: { screen: "list", tool: "listIssues", shown: 25, total: 25 },
      userChanged: [
        { did: "update", record: "Issue 23", arguments: { id: 23 }, now: { estimate: 3, priority: "high" } },
        { did: "delete", record: "Issue 23" },
        { did: "create", record: "Lamp flickers" },
      ],
    });
  });

  test("so is an API with cursors and PUT, which gets the whole record as it is now", async () => {
    const app = await openApp({ client: products, bridge, tool: "products_index" });
    expect(await app.pageToEnd()).toEqual(numbered("Product", 12));
    await app.press("Product 7");
    await app.sees("Keep dry.");
    // Someone else changes it while it is on screen.
    Object.assign(shop.state.products[6], { notes: "Keep cool." });
    shop.state.version++;
    const { id, ...whole } = shop.state.products[6];
    await app.press("Edit");
    await app.field("Price").fill("-1");
    await app.press("Save");
    await app.sees("Is negative.");
    await app.field("Price").fill("8.25");
    await app.field("Width").fill("21");
    await app.press("Save");
    await app.sees("Saved “Product 7”");
    await app.press("Delete");
    await app.confirm("Delete");
    await app.sees("11 shown");
    await app.press("New");
    await app.field("Name").fill("Kettle");
    await app.field("Price").fill("30");
    await app.press("Save");
    await app.isAt("Kettle");
    expect(writesTo(shop).slice(1)).toEqual([
      ["PUT", `/v2/products/${id}`, { id, ...whole, price: 8.25, size: { width: 21, height: 30 } }],
      ["DELETE", `/v2/products/${id}`, ""],
      ["POST", "/v2/products", { name: "Kettle", price: 30 }],
    ]);
  });
});

test("a list that the document does not describe pages by its Link header, and has its total", async () => {
  const app = await openApp({ client: products, tool: "suppliers_index" });
  await app.sees("4 of 7");
  expect(await app.pageToEnd()).toEqual(numbered("Supplier", 7));
  await app.press("Supplier 6");
  await app.isAt("Supplier 6");
  await app.sees("City 6");
  expect(shop.last().url).toBe("/v2/suppliers/6");
});

test("search, filters and sorting are the API's own, and start again from the first page", async () => {
  const app = await openApp({ client: issues, tool: "listIssues", input: { page: 2 } });
  await app.button("Issue 11").waitFor();
  await app.frame.getByRole("searchbox").fill("Issue 2");
  await app.sees("7 of 7");
  await app.field("Status").selectOption("closed");
  await eventually(app.titles).toEqual(["Issue 20", "Issue 25"]);
  await app.press("Estimate");
  await app.press("Estimate");
  await eventually(app.titles).toEqual(["Issue 25", "Issue 20"]);
  const query = Object.fromEntries(new URL(tracker.last().url, "http://api").searchParams);
  expect(query).toEqual({ page: "1", q: "Issue 2", status: "closed", sort: "estimate", direction: "desc" });
  await app.frame.getByRole("searchbox").fill("Nothing");
  await app.sees("Nothing matches.");
});

test("a list that the model began midway can be shown from its start", async () => {
  const app = await openApp({ client: issues, tool: "listIssues", input: { page: 3 } });
  await app.sees("5 of 25");
  await app.press("Show from the start");
  await eventually(app.titles).toEqual(numbered("Issue", 10));
});

test("a long page is shown in steps, with no further request", async () => {
  const items = numbered("Issue", 70).map((title, id) => ({ id, title }));
  tracker.state.before = (_, response) => !sendJson(response, { items, total: 70 });
  const app = await openApp({ client: issues, tool: "listIssues" });
  await app.sees("30 of 70");
  expect(await app.pageToEnd()).toEqual(numbered("Issue", 70));
  expect(tracker.requests).toHaveLength(1);
});

test("a record has its nested list, its related records and its actions", async () => {
  const app = await openApp({ client: issues, tool: "getIssue", input: { id: 2 } });
  await app.sees("Seen on Monday");
  await app.press("New");
  await app.field("Text").fill("And on Tuesday");
  await app.press("Save");
  await app.isAt("Issue 2");
  await app.button("And on Tuesday").waitFor();
  await app.press("Close");
  await app.field("Reason").fill("Fixed");
  await app.press("Close");
  await app.confirm("Close");
  await app.frame.getByRole("definition").getByText("Closed").waitFor();
  await app.press("Builder");
  await app.sees("Team 1");
  await app.press("Back");
  await app.isAt("Issue 2");
  // The model opened the record, so Back leads to its list.
  await app.press("Back");
  await app.sees("10 of 25");
  await app.press("Home");
  await app.isAt("Tracker");
  await app.press("Users");
  await eventually(app.titles).toEqual(["Builder", "Tester"]);
  expect(writesTo(tracker)).toEqual([
    ["POST", "/issues/2/comments", { text: "And on Tuesday" }],
    ["POST", "/issues/2/close", { reason: "Fixed" }],
  ]);
});

test("the keyboard does it all, and the focus follows", async () => {
  const app = await openApp({ client: issues, tool: "listIssues" });
  const { keyboard } = app.page;
  async function tabTo(name: string) {
    for (let presses = 0; presses < 60 && (await app.focused()) !== name; presses++) await keyboard.press("Tab");
    expect(await app.focused()).toBe(name);
    await keyboard.press("Enter");
  }
  await app.sees("10 of 25");
  expect(await app.frame.locator(":focus").count()).toBe(0);
  await tabTo("More");
  await eventually(app.focused).toBe("Issue 11");
  await keyboard.press("Enter");
  await app.sees("The story of issue 11.");
  expect(await app.frame.locator("h1:focus").count()).toBe(1);
  await tabTo("Edit");
  await app.frame.locator("input:focus").waitFor();
  await keyboard.press("End");
  await keyboard.type("b");
  await keyboard.press("Enter");
  await app.sees("The story of issue 11.");
  await keyboard.press("Shift+Tab");
  await tabTo("Back");
  await eventually(app.focused).toBe("Issue 11b");
  await keyboard.press("Enter");
  await app.sees("The story of issue 11.");
  await tabTo("Delete");
  await eventually(app.focused).toBe("Cancel");
  await keyboard.press("Escape");
  await eventually(app.focused).toBe("Delete");
  await keyboard.press("Enter");
  await eventually(app.focused).toBe("Cancel");
  await tabTo("Delete");
  await eventually(app.focused).toBe("Issues");
  expect(writesTo(tracker)).toEqual([
    ["PATCH", "/issues/11", { title: "Issue 11b" }],
    ["DELETE", "/issues/11", ""],
  ]);
});

test("a slow reply never replaces a newer one", async () => {
  const app = await openApp({ client: issues, tool: "listIssues" });
  let release: () => void;
  tracker.state.before = ({ url }) => url.endsWith("q=1") && new Promise<void>((resolve) => (release = resolve));
  const search = app.frame.getByRole("searchbox");
  await search.fill("1");
  await eventually(() => release).toBeDefined();
  await search.fill("25");
  await eventually(app.titles).toEqual(["Issue 25"]);
  release();
  // By the time that a later call has been answered, so has that one.
  await issues.callTool({ name: "listUsers" });
  await app.press("Full screen");
  await app.button("Exit full screen").waitFor();
  expect(await app.titles()).toEqual(["Issue 25"]);
});

test("a slow delete is sent once, and does not pull the user back", async () => {
  const app = await openApp({ client: issues, tool: "getIssue", input: { id: 1 } });
  let release: () => void;
  tracker.state.before = ({ method }) => method === "DELETE" && new Promise<void>((resolve) => (release = resolve));
  await app.press("Delete");
  await app.frame.getByRole("alertdialog").getByRole("button", { name: "Delete" }).dblclick();
  await eventually(() => release).toBeDefined();
  await app.press("Builder");
  await app.isAt("Builder");
  release();
  await app.sees("Deleted “Issue 1”");
  await app.isAt("Builder");
  expect(writesTo(tracker)).toHaveLength(1);
});
