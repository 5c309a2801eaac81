// How the app starts: from each kind of call, in search mode, from a link, and again after a reload.
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { BRIDGES } from "../../support/host/index.js";
import { eventually, numbered, openApp, serveApp, writesTo } from "./driver.js";
import { startTracker } from "./tracker.js";

const tracker = await startTracker();
const [client, searching] = await Promise.all([
  serveApp(tracker.document),
  serveApp(tracker.document, ["--openapi-mode", "search"]),
]);
beforeEach(() => tracker.reset());
afterAll(() => tracker.close());

test.each([
  ["createIssue", { requestBodyContent: { title: "Lamp" } }, "Lamp", "Created “Lamp”"],
  ["updateIssue", { id: 3, requestBodyContent: { estimate: 9 } }, "Issue 3", "Saved “Issue 3”"],
  ["closeIssue", { id: 3, requestBodyContent: { reason: "Old" } }, "Issue 3", "Close: done"],
  ["deleteIssue", { id: 3 }, "Issues", "Deleted “Issue 3”"],
  ["updateIssue", { id: 3, requestBodyContent: { estimate: 900 } }, "Issue 3", /must be 100 or less/i],
])("the model's %s %j opens the matching screen", async (tool, input, title, notice) => {
  const app = await openApp({ client, tool, input });
  await app.isAt(title);
  await app.sees(notice);
  expect(writesTo(tracker)).toHaveLength(1);
});

test("in search mode, the app works through the tools that run operations", async () => {
  const input = { operation: "listIssues", arguments: { status: "closed" }, fields: ["title"] };
  const app = await openApp({ client: searching, tool: "gptserve_read_operation", input });
  await app.sees("5 of 5");
  await app.press("Issue 5");
  await app.press("Edit");
  await app.field("Title").fill("Fifth");
  await app.press("Save");
  await app.sees("Saved “Fifth”");
  expect(writesTo(tracker)).toEqual([["PATCH", "/issues/5", { title: "Fifth" }]]);
});

test("with --read-only, nothing that writes is offered", async () => {
  const app = await openApp({ client: await serveApp(tracker.document, ["--read-only"]), tool: "listIssues" });
  await app.press("Issue 2");
  await app.sees("Seen on Monday");
  expect(await app.frame.getByRole("button", { name: /^(New|Edit|Delete|Close)$/ }).count()).toBe(0);
  expect(await app.button("Builder").count()).toBe(1);
});

describe.each(BRIDGES)("under %s", (bridge) => {
  test("a reload keeps the place and the pages, shows what was changed, and writes nothing", async () => {
    const input = { requestBodyContent: { title: "Lamp" } };
    const result = await client.callTool({ name: "createIssue", arguments: input });
    const options = { client, bridge, tool: "createIssue", input, result, session: "reload" };
    const first = await openApp(options);
    await first.isAt("Lamp");
    await first.press("Back");
    await first.press("More");
    await first.press("Issue 12");
    await first.press("Edit");
    await first.field("Title").fill("Twelfth");
    await first.press("Save");
    await eventually(first.told).toMatchObject({ userIsLookingAt: { screen: "record", title: "Twelfth" } });

    const again = await openApp(options);
    await again.isAt("Twelfth");
    await again.press("Back");
    await again.sees("20 of 26");
    expect(await again.titles()).toContain("Twelfth");
    await eventually(again.told).toMatchObject({ userChanged: [{ record: "Twelfth" }] });
    expect(writesTo(tracker).map(([method]) => method)).toEqual(["POST", "PATCH"]);

    const other = await openApp({ client, bridge, tool: "listUsers", session: "reload" });
    await other.isAt("Users");
  });

  test("a deep link opens its screen, and one that would write is refused", async () => {
    const link = (tool: string) => `/${tool}?args=${encodeURIComponent('{"id":4}')}`;
    const app = await openApp({ client, bridge, tool: "listUsers", deepLink: link("getIssue") });
    await app.isAt("Issue 4");
    await app.setContext({ deepLink: link("deleteIssue") });
    await app.sees("This link leads to no screen of this app.");
    await app.setContext({ deepLink: "/listIssues" });
    await app.sees("10 of 25");
    await app.setContext({ deepLink: "/" });
    await app.isAt("Tracker");
    expect(writesTo(tracker)).toEqual([]);
  });

  test("a host that drops _meta and names no tool still shows the rows, and Home leads to the whole app", async () => {
    const app = await openApp({ client, bridge, tool: "listIssues", dropMeta: true, bare: true });
    await eventually(app.titles).toEqual(numbered("Issue", 10));
    await app.press("Issue 2");
    await app.sees("The story of issue 2.");
    await app.press("Back");
    await app.press("Home");
    await app.press("Issues");
    expect(await app.pageToEnd()).toEqual(numbered("Issue", 25));
    await app.press("Issue 25");
    await app.press("Delete");
    await app.confirm("Delete");
    await app.sees("24 of 24");
    expect(await app.button("Full screen").count()).toBe(0);
  });
});

test("where a host drops _meta but names the tool, every row of a cut reply is reached", async () => {
  const cutting = await serveApp(tracker.document, ["--max-reply-bytes", "1200"]);
  const app = await openApp({ client: cutting, tool: "listIssues", dropMeta: true, namesTool: true });
  expect((await cutting.callTool({ name: "listIssues" })).structuredContent).toHaveProperty("gptserve_more");
  await app.sees("10 of 25");
  expect(await app.pageToEnd()).toEqual(numbered("Issue", 25));
});
