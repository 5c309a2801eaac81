import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { BRIDGES } from "../../support/host/index.js";
import { type MockApi, mockApi, sendJson } from "../../support/mock-api.js";
import { addUser, signIn } from "../../support/oauth.js";
import { call, connect, ERAS, post, type Served, serve } from "../../support/serve.js";
import { expectAccessible } from "../playground/accessible.js";
import { ODD_ID, shopApi, shopDocument } from "./shop.js";

let api: MockApi;
beforeAll(async () => {
  api = await shopApi();
});
beforeEach(() => void api.requests.splice(0));
afterAll(() => api.close());

const APP = ["api.json", "--default-widget", "app"];
const shop = (yaml = "", more = {}) => folder({ "api.json": shopDocument(api.url, more), "gptserve.yaml": yaml });
const mentions = async (client, query: string) =>
  (await call(client, "gptserve_mentions", { query })).structuredContent.items;
const recordAt = async (client, uri: string) => JSON.parse((await client.readResource({ uri })).contents[0].text);
const address = (tool: string, args: object, rest = "") =>
  `gptserve://record/${tool}?args=${encodeURIComponent(JSON.stringify(args))}${rest}`;

describe.each(["tools", "search"])("an app in the mode %s", (mode) => {
  let server: Served;
  beforeAll(async () => {
    const cwd = shop("tools:\n  getTicket:\n    fields: [id, title]\n");
    server = await serve([...APP, "--openapi-mode", mode], { cwd });
  });

  describe.each(ERAS)("%s", (era) => {
    test("has a sidebar entry that opens its resources", async () => {
      const client = await connect(server.url, era);
      const home = (await client.listTools()).tools.find(({ name }) => name === "gptserve_home");
      expect(home).toMatchObject({
        title: "Bike shop",
        _meta: {
          ui: {
            resourceUri: expect.stringMatching(/^ui:..widget.app\./),
            entrypoints: [{ type: "global" }],
            visibility: ["app"],
          },
          "openai/outputTemplate": expect.stringMatching(/^ui:..widget.app\./),
          "openai/ui": { entrypoints: [{ type: "global" }] },
        },
      });
      const { structuredContent, _meta } = await call(client, "gptserve_home");
      expect(_meta["gptserve/screen"]).toEqual(structuredContent.screen);
      expect(structuredContent.screen.resources.map(({ label }) => label)).toEqual(
        expect.arrayContaining(["Tickets", "Notes"]),
      );
    });

    test("offers its records as mentions, and serves each with the owner's fields", async () => {
      const client = await connect(server.url, era);
      expect(client.getServerCapabilities().extensions).toEqual({
        "openai/mentions": { searchTool: "gptserve_mentions" },
      });
      expect((await client.listTools()).tools.find(({ name }) => name === "gptserve_mentions")).toMatchObject({
        annotations: { readOnlyHint: true },
        _meta: { ui: { visibility: ["app"] }, "openai/extensions": { "mentions/search": {} } },
      });
      const items = await mentions(client, " card ");
      expect(items.map(({ type }) => type)).toEqual(Array(4).fill("resource_link"));
      const records = await Promise.all(items.map(async ({ name, uri }) => [name, await recordAt(client, uri)]));
      expect(Object.fromEntries(records)).toEqual({
        "Card <b>reader</b> fails": { id: 7, title: "Card <b>reader</b> fails" },
        "Cardiff Cycles": { id: ODD_ID, name: "Cardiff Cycles" },
        "Cards to order": { id: "n1", subject: "Cards to order" },
        "Cards to send": { id: "n2", subject: "Cards to send" },
      });
      expect(api.requests.map(({ url }) => url)).toContain(`/customers/${encodeURIComponent(ODD_ID)}`);
    });
  });

  test("with nothing typed, lists what needs no text, a few of each kind", async () => {
    const items = await mentions(await connect(server.url), "");
    expect(api.requests.map(({ url }) => url).sort()).toEqual(["/notes", "/tickets"]);
    expect(items).toHaveLength(20);
    expect(
      items
        .slice(0, 4)
        .map(({ description }) => description)
        .sort(),
    ).toEqual(["Note · n1", "Note · n2", "Ticket · 1", "Ticket · 2"]);
  });

  test("a URI reaches only the tools that mentions use, with arguments that fit them", async () => {
    const client = await connect(server.url);
    for (const uri of [
      address("deleteTicket", { id: 7 }),
      address("deleteTicket", { id: 7 }, "&row=7"),
      address("gptserve_write_operation", { operation: "deleteTicket", arguments: { id: 7 } }),
      address("getStatus", {}),
      address("getTicket", [7]),
      "gptserve://record/getTicket?args=%7B%",
    ]) {
      await expect(client.readResource({ uri })).rejects.toThrow("Resource not found");
    }
    await expect(client.readResource({ uri: address("getTicket", { id: "../notes" }) })).rejects.toThrow(
      "invalid arguments",
    );
    expect(api.requests).toEqual([]);
    await expect(client.readResource({ uri: address("getTicket", { id: 99 }) })).rejects.toThrow("Resource not found");
  });
});

test("a slow resource is left out of mentions, and a failure of all is told", async () => {
  const server = await serve(APP, { cwd: shop() });
  const client = await connect(server.url);
  const kinds = (await mentions(client, "slow")).map(({ description }) => description.split(" ")[0]);
  expect(new Set(kinds)).toEqual(new Set(["Ticket", "Customer"]));
  await expect.poll(server.log).toContain("mentions leave out listNotes: the search took over 4 seconds");
  expect(await call(client, "gptserve_mentions", { query: "broken" })).toMatchObject({
    isError: true,
    text: expect.stringContaining("Index is down"),
  });
});

test("rows that nothing reads are told apart, and those that cannot be are not offered", async () => {
  const rows = [
    { url: "/a/1", subject: "Of A" },
    { url: "/b/1", subject: "Of B" },
    { name: "twin", subject: "One" },
    { name: "twin", subject: "Other" },
  ];
  const other = await mockApi((_, response) => sendJson(response, rows));
  onTestFinished(async () => void (await other.close()));
  const cwd = shop("", { servers: [{ url: other.url }] });
  const client = await connect((await serve([...APP, "--only", "listNotes"], { cwd })).url);
  const items = await mentions(client, "of");
  expect(await Promise.all(items.map(({ uri }) => recordAt(client, uri)))).toEqual(rows.slice(0, 2));
});

test("one key press asks at most six resources", async () => {
  const { paths } = JSON.parse(shopDocument(api.url));
  const kinds = "bells bikes chains forks frames pedals saddles tyres".split(" ");
  const many = kinds.map((kind) => [`/${kind}`, { get: { ...paths["/tickets"].get, operationId: kind } }]);
  const server = await serve(APP, { cwd: shop("", { paths: Object.fromEntries(many) }) });
  expect(await mentions(await connect(server.url), "x")).toEqual([]);
  expect(api.requests).toHaveLength(6);
});

test.each([
  [["api.json"], []],
  [[...APP, "--only", "getTicket"], ["gptserve_home"]],
  [[...APP, "--only", "listTickets", "--except", "gptserve_home"], ["gptserve_mentions"]],
  [[...APP, "--except", "gptserve_mentions"], ["gptserve_home"]],
])("%j serves %j", async (args, expected) => {
  const client = await connect((await serve(args, { cwd: shop() })).url);
  const names = (await client.listTools()).tools.map(({ name }) => name);
  expect(names.filter((name) => /home|mentions/.test(name))).toEqual(expected);
  expect("extensions" in client.getServerCapabilities()).toBe(expected.includes("gptserve_mentions"));
});

test("mentions and their URIs use the scopes and the key of whoever asks", async () => {
  const secured = {
    security: [{ key: [] }],
    components: { securitySchemes: { key: { type: "apiKey", in: "header", name: "x-key" } } },
  };
  const cwd = shop('tools:\n  "*Customer*":\n    scopes: sales\n', secured);
  const dataDir = folder({});
  const [ada, bo] = [await addUser(dataDir, "ada"), await addUser(dataDir, "bo")];
  const users = (await cli(["user", "list", "--data-dir", dataDir])).stdout.trim().split("\n");
  for (const [user, id] of users.map((line) => line.split("\t"))) {
    const set = await cli(["credential", "set", `key@${api.url}`, "TOKEN", "--user", id, "--data-dir", dataDir], {
      stdin: `key-of-${user}\n`,
    });
    expect(set.code, set.stderr).toBe(0);
  }
  const server = await serve([...APP, "--auth", "oauth", "--data-dir", dataDir], { cwd });
  async function as(account) {
    const authorization = `Bearer ${await signIn(server, account)}`;
    return async (method: string, params: object) =>
      (await post(server.url, { method, params }, { authorization })).json();
  }
  const [asAda, asBo] = [await as({ ...ada, scope: "sales" }), await as({ ...bo, scope: "offline_access" })];
  const find = async (ask) =>
    (await ask("tools/call", { name: "gptserve_mentions", arguments: { query: "card" } })).result.structuredContent
      .items;
  const keysSent = () => [...new Set(api.requests.splice(0).map(({ headers }) => headers["x-key"]))];

  const items = await find(asAda);
  expect(keysSent()).toEqual(["key-of-ada"]);
  const [customer, ticket] = ["Customer", "Ticket"].map((kind) =>
    items.find(({ description }) => description.startsWith(kind)),
  );
  expect((await find(asBo)).map(({ uri }) => uri)).toEqual(
    items.filter((item) => item !== customer).map(({ uri }) => uri),
  );
  expect((await asBo("resources/read", { uri: ticket.uri })).result.contents[0].text).toContain("reader");
  expect((await asBo("resources/read", { uri: customer.uri })).error.message).toContain("Resource not found");
  expect(api.requests.some(({ url }) => url.startsWith("/customers"))).toBe(false);
  expect(keysSent()).toEqual(["key-of-bo"]);
  expect((await asAda("resources/read", { uri: customer.uri })).result.contents[0].text).toContain("Cardiff");
});

test("the playground opens the app from its sidebar, follows deep links and picks mentions", async () => {
  const [browser, server] = await Promise.all([launchBrowser(), serve(APP, { cwd: shop(), command: "dev" })]);
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1360, height: 800 } });
  const frame = page.frameLocator('iframe[title="Widget"]');
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  async function follow(path: string) {
    await page.getByLabel("Deep link").fill(path);
    await press("Follow link");
  }
  for (const bridge of BRIDGES) {
    await page.goto(`${server.origin}/playground`);
    await press(bridge);
    await press("Bike shop Sidebar");
    await frame.getByRole("button", { name: "Tickets" }).first().waitFor();
    await expectAccessible(page, "home");
    await follow('/getTicket?args={"id":7}');
    await frame.getByRole("heading", { name: "Card <b>reader</b> fails" }).waitFor();
    await expectAccessible(page, "deep-link");
    await follow('/deleteTicket?args={"id":7}');
    await frame.getByText("This link leads to no screen").waitFor();
  }
  expect(api.requests.filter(({ method }) => method !== "GET")).toEqual([]);

  await press("Back to the page");
  await press("Mentions");
  await page.getByText("20 found").waitFor();
  await page.getByLabel("Mention", { exact: true }).fill("card");
  await page.getByText("4 found").waitFor();
  await press("Card <b>reader</b> fails Ticket · 7");
  await page
    .getByRole("main")
    .getByText(/"cost": ?5/)
    .waitFor();
  await expectAccessible(page, "mentions");
});
