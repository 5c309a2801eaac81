// The screens between the usual ones, and how all of them look.
import { join } from "node:path";
import { afterAll, beforeEach, expect, test } from "vitest";
import { repoRoot } from "../../support/files.js";
import { sendJson } from "../../support/mock-api.js";
import { connect, serve } from "../../support/serve.js";
import { faultsOf } from "../gallery-checks.js";
import { eventually, openApp, serveApp, writesTo } from "./driver.js";
import { startShop } from "./shop.js";
import { startTracker } from "./tracker.js";

const tracker = await startTracker();
const client = await serveApp(tracker.document);
beforeEach(() => tracker.reset());
afterAll(() => tracker.close());

const refuse = (status: number, body: object) => (_, response) => !sendJson(response, body, status);

/** Expects no finding of axe, in light and dark, wide and on a phone. SCREENSHOTS=1 saves each in test-results. */
async function inspect(app: Awaited<ReturnType<typeof openApp>>, name: string) {
  for (const [width, theme] of [
    [360, "light"],
    [360, "dark"],
    [760, "dark"],
    [760, "light"],
  ] as const) {
    await app.page.setViewportSize({ width, height: 1400 });
    await eventually(() => app.frame.locator(":root").evaluate(() => innerWidth)).toBe(width);
    await app.setTheme(theme);
    await app.frame.locator(`:root[data-theme="${theme}"]`).waitFor({ state: "attached" });
    expect(await faultsOf(app, { isStrict: true }), `${name}, ${theme}, ${width} px`).toEqual([]);
    const path = join(repoRoot, "test-results/screens", `app-${name}-${theme}-${width}.png`);
    if (process.env.SCREENSHOTS) await app.frame.owner().screenshot({ path, scale: "css" });
  }
}

test("every screen of the example passes axe", async () => {
  const { url } = await serve([join(repoRoot, "examples/helpdesk/openapi.yaml"), "--default-widget", "app"]);
  const app = await openApp({ client: await connect(url), tool: "list_tickets" });
  await app.sees("6 of 14");
  await inspect(app, "list");
  await app.press("Card reader drops payments");
  await app.button("Which model of reader do you have?").waitFor();
  await app.button("Northwood Clinic").waitFor();
  await inspect(app, "record");
  await app.press("Edit");
  await app.field("Subject").fill(" ");
  await app.press("Save");
  await app.sees("A ticket needs a subject.");
  await inspect(app, "form");
  await app.press("Cancel");
  await app.press("Delete");
  await inspect(app, "confirm");
  await app.confirm("Delete");
  await app.sees("6 of 13");
  await inspect(app, "deleted");
  await app.press("Home");
  await app.button("Customers").waitFor();
  await inspect(app, "home");
});

test("an empty list says so, and offers New", async () => {
  tracker.state.issues = [];
  const app = await openApp({ client, tool: "listIssues" });
  await app.sees("Nothing here yet.");
  await app.button("New").waitFor();
  await inspect(app, "empty");
});

test("an error has the API's words and Try again, and a page that fails leaves the rows before it", async () => {
  const broken = refuse(500, { message: "The database is asleep" });
  tracker.state.before = broken;
  const app = await openApp({ client, tool: "listIssues" });
  await app.frame.getByRole("alert").getByText("The database is asleep", { exact: true }).waitFor();
  await inspect(app, "error");
  tracker.state.before = undefined;
  await app.press("Try again");
  await app.sees("10 of 25");
  tracker.state.before = broken;
  await app.press("More");
  await app.frame.getByRole("alert").waitFor();
  expect(await app.titles()).toHaveLength(10);
  tracker.state.before = undefined;
  await app.press("Try again");
  await app.sees("20 of 25");
});

test("a delete that is refused leaves the record, and says why", async () => {
  const app = await openApp({ client, tool: "getIssue", input: { id: 1 } });
  await app.button("Builder").waitFor();
  tracker.state.before = refuse(409, { message: "It has open tasks" });
  await app.press("Delete");
  await app.confirm("Delete");
  await app.sees("It has open tasks");
  await app.isAt("Issue 1");
  expect((await app.told()).userChanged).toBeUndefined();
});

test("a missing key leads to the server's page for it, and the app goes on once it is entered", async () => {
  const { components } = tracker.document;
  const securitySchemes = { key: { type: "apiKey", in: "header", name: "x-key" } };
  const document = { ...tracker.document, security: [{ key: [] }], components: { ...components, securitySchemes } };
  tracker.state.before = (request, response) =>
    request.headers["x-key"] !== "sesame" && refuse(401, {})(request, response);
  const app = await openApp({ client: await serveApp(document), tool: "listIssues" });
  await app.sees("A key is needed");
  await inspect(app, "key");
  await app.press("Enter key");
  await eventually(async () => (await app.seen()).links).toHaveLength(1);
  const page = await app.page.context().browser().newPage();
  await page.goto((await app.seen()).links[0]);
  await page.locator("input[type=password]").fill("sesame");
  await Promise.all([page.waitForNavigation(), page.keyboard.press("Enter")]);
  await page.close();
  await app.press("Try again");
  await app.sees("10 of 25");
});

test("a caller who must sign in is asked to", async () => {
  const document = { ...tracker.document, "x-gptserve": { scopes: ["issues"] } };
  const app = await openApp({
    client: await serveApp(document, ["--auth", "oauth", "--mixed-auth"]),
    tool: "listIssues",
  });
  await app.sees("Sign in to continue");
  await inspect(app, "sign-in");
  await app.press("Sign in");
  await eventually(async () => (await app.seen()).followUps).toEqual(["Sign me in to this app, and try again."]);
  expect(tracker.requests).toEqual([]);
});

test("a call that goes to the background shows its progress, and then its screen", async () => {
  const document = { ...tracker.document, "x-gptserve": { background: true } };
  let release: () => void;
  tracker.state.before = () => new Promise<void>((resolve) => (release = resolve));
  const app = await openApp({ client: await serveApp(document), tool: "listIssues" });
  await app.button("Cancel").waitFor();
  await inspect(app, "run");
  await eventually(() => release).toBeDefined();
  tracker.state.before = undefined;
  release();
  await app.sees("10 of 25");
  await app.press("More");
  await app.sees("20 of 25");
});

test("text from an API stays text", async () => {
  const markup = '<img src=x onerror="document.title=1"><b>bold</b>';
  Object.assign(tracker.state.issues[0], { title: markup, body: `${markup} [link](javascript:alert(1)) `.repeat(4) });
  const app = await openApp({ client, tool: "listIssues" });
  const made = () => app.frame.locator('main :is(img, b, [href^="javascript"])').count();
  await app.button(markup).waitFor();
  expect(await made()).toBe(0);
  await app.press(markup);
  await app.press("Delete");
  await app.frame.getByRole("alertdialog", { name: `Delete “${markup}”?` }).waitFor();
  expect(await made()).toBe(0);
  tracker.state.before = refuse(400, { message: markup });
  await app.confirm("Delete");
  await app.frame.getByRole("alert").getByText(markup).waitFor();
  expect(await made()).toBe(0);
});

test("a long record is sent back whole, and one that came cut is not sent at all", async () => {
  const shop = await startShop();
  const notes = "word ".repeat(600).trim();
  shop.state.products[0].notes = notes;
  const options = { client: await serveApp(shop.document, ["--max-reply-bytes", "1200"]), tool: "products_show" };
  const input = { productId: "prd_1" };
  const cut = await openApp({ ...options, input, dropMeta: true, namesTool: true });
  await cut.press("Edit");
  await cut.sees(/cannot be edited here/);
  const app = await openApp({ ...options, input });
  await app.press("Edit");
  await app.field("Name").fill("Short");
  await app.press("Save");
  await app.isAt("Short");
  expect(writesTo(shop)).toMatchObject([["PUT", "/v2/products/prd_1", { name: "Short", notes }]]);
  await shop.close();
});
