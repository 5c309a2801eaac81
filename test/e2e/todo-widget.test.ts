import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";

let server: Awaited<ReturnType<typeof serve>>;
let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;

beforeAll(async () => {
  browser = await launchBrowser();
});
beforeEach(async () => {
  server = await serve([join(repoRoot, "examples/todo"), "--workspace", folder()]);
  client = await connect(server.url);
});
afterEach(() => Promise.all([client?.close(), server?.stop()]));
afterAll(() => browser?.close());

async function call(name: string, input = {}) {
  const { structuredContent } = await client.callTool({ name, arguments: input });
  return (structuredContent as { todos: { id: string; title: string; done: boolean }[] }).todos;
}
const saved = () => expect.poll(() => call("list_todos"), { timeout: 30_000 });

test.each(BRIDGES)("under %s, the to-do widget shows a result, calls tools and updates", async (bridge) => {
  await call("add_todo", { title: "Buy milk" });
  const { page, frame, run, errors, violations } = await openWidget(browser, { client, bridge, tool: "list_todos" });
  await frame.getByText("Loading your list").waitFor();
  await run();
  await frame.getByRole("checkbox", { name: "Buy milk", checked: false }).waitFor();

  const title = "<img src=x onerror=alert(1)> & $(id)";
  await frame.getByLabel("New item").fill(title);
  await page.keyboard.press("Enter");
  await frame.getByRole("checkbox", { name: title }).waitFor();
  for (const key of ["Shift+Tab", "Shift+Tab", "Space"]) await page.keyboard.press(key);
  await frame.getByText("1 of 2 done").waitFor();
  await saved().toMatchObject([
    { title: "Buy milk", done: false },
    { title, done: true },
  ]);

  await frame.getByRole("button", { name: "Delete Buy milk" }).click();
  await frame.getByText("1 of 1 done").waitFor();
  await frame.getByRole("checkbox").click();
  await saved().toMatchObject([{ title, done: false }]);

  // An item that was deleted elsewhere cannot be ticked: the widget says why, and takes the tick back.
  await call("remove_todo", { id: (await call("list_todos"))[0]?.id });
  await frame.getByRole("checkbox").click();
  expect(await frame.getByRole("alert").innerText()).toContain("No item has the id");
  await frame.getByText("0 of 1 done").waitFor();

  expect({ errors, violations }).toEqual({ errors: [], violations: [] });
  await page.close();
});

test("calls that run at once lose no item", async () => {
  const titles = Array.from({ length: 16 }, (_, index) => `Item ${index}`);
  await Promise.all(titles.map((title) => call("add_todo", { title })));
  expect((await call("list_todos")).map(({ title }) => title).sort()).toEqual(titles.sort());
});
