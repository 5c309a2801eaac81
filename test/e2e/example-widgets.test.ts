import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, type HostedWidget, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { checkWidget } from "../widgets/gallery-checks.js";

let server: Awaited<ReturnType<typeof serve>>;
let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;

beforeAll(async () => {
  const apps = ["cart", "solar-system", "todo"].map((name) => join(repoRoot, "examples", name));
  [browser, server] = await Promise.all([launchBrowser(), serve([...apps, "--workspace", folder()])]);
  client = await connect(server.url);
  for (const title of ["Book the dentist", "Water the plants"]) await call("add_todo", { title });
});
afterAll(() => Promise.all([client?.close(), server?.stop(), browser?.close()]));

const SKY = "explore_solar_system";
const GROCERIES = [{ product: "avocados", quantity: 2 }, { product: "Bread" }, { product: "Coffee" }];

const call = (name: string, input: Record<string, unknown>) => client.callTool({ name, arguments: input });
const eventually = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: 30_000 });
const modelSees = ({ seen }: HostedWidget) => eventually(async () => JSON.parse((await seen()).modelContext ?? "null"));

async function newCart(items: object[]) {
  const result = await call("add_to_cart", { items });
  return { result, cartId: (result.structuredContent as { cartId: string }).cartId };
}

async function close({ page, errors, violations }: HostedWidget) {
  expect({ errors, violations }).toEqual({ errors: [], violations: [] });
  await page.close();
}

test.each([
  { tool: "add_to_cart", input: { items: GROCERIES }, text: "$18.82" },
  { tool: SKY, input: { planet: "Saturn" }, text: "120,536 km" },
  { tool: "add_todo", input: { title: "Return the library books" }, text: "Water the plants" },
])(
  "the widget of $tool has no fault in any bridge, theme or width",
  async ({ tool, input, text }) => {
    await checkWidget(browser, { client, tool, input, ready: (frame) => frame.getByText(text).waitFor() });
  },
  180_000,
);

test.each(BRIDGES.flatMap((bridge) => [false, true].map((bare) => ({ bridge, bare }))))(
  "under $bridge (saves no state: $bare), a change in the cart lasts into the next turn",
  async ({ bridge, bare }) => {
    async function show(result: Awaited<ReturnType<typeof call>>) {
      const session = result._meta?.["openai/widgetSessionId"] as string;
      expect(session).toBe(cartId);
      const widget = await openWidget(browser, { client, bridge, bare, session, tool: "add_to_cart" });
      await widget.sendResult(result);
      return widget;
    }
    const quantities = ({ frame }: HostedWidget) => eventually(() => frame.locator("li output").allInnerTexts());
    const { result, cartId } = await newCart([{ product: "Milk" }, { product: "Eggs" }]);

    const first = await show(result);
    await quantities(first).toEqual(["1", "1"]);
    await first.frame.getByRole("button", { name: "More Milk" }).focus();
    for (const key of ["Enter", "Space", "Tab", "Enter"]) await first.page.keyboard.press(key);
    await quantities(first).toEqual(["3"]);
    const changed = { cartId, items: [{ product: "Milk", quantity: 3 }] };
    await eventually(async () => (await call("show_cart", { cartId })).structuredContent).toMatchObject(changed);
    if (!bare) await modelSees(first).toEqual(changed);
    await close(first);

    const next = await call("add_to_cart", { cartId, items: [{ product: "Milk" }, { product: "Bread" }] });
    expect(next.structuredContent).toMatchObject({ items: [{ quantity: 4 }, { product: "Bread", quantity: 1 }] });
    // The second turn's widget, and then the first turn's, as a chat that is opened again replays it.
    for (const shown of [next, result]) {
      const widget = await show(shown);
      await quantities(widget).toEqual(["4", "1"]);
      expect(await widget.frame.getByLabel("Total").innerText()).toBe("$10.25");
      await close(widget);
    }
  },
  180_000,
);

test("cart calls that run at once lose nothing, and a refused one changes nothing", async () => {
  const { cartId } = await newCart([]);
  const add = (...names: string[]) => call("add_to_cart", { cartId, items: names.map((product) => ({ product })) });
  await Promise.all([add("Milk"), add("Milk"), add("Milk"), add("Milk")]);
  expect(JSON.stringify(await add("Milk", "Caviar"))).toContain("It sells: Apples");
  expect(JSON.stringify(await call("show_cart", { cartId: `../carts/${cartId}` }))).toContain("No cart has the id");
  expect((await call("show_cart", { cartId })).structuredContent).toMatchObject({ items: [{ quantity: 4 }] });
});

/** Waits for the planet to fill the middle of the picture. */
async function expectZoomTo({ frame }: HostedWidget, name: string) {
  await frame.getByRole("heading", { name }).waitFor();
  const view = () =>
    frame.locator(`[data-planet=${name}] > g`).evaluate((globe: SVGGElement) => {
      const planet = globe.lastElementChild?.getBoundingClientRect() as DOMRect;
      const sky = globe.ownerSVGElement?.getBoundingClientRect() as DOMRect;
      const offset = Math.hypot(
        planet.left + planet.right - sky.left - sky.right,
        planet.top + planet.bottom - sky.top - sky.bottom,
      );
      return { centred: offset < 4, large: planet.height > sky.height / 2 };
    });
  await eventually(view).toEqual({ centred: true, large: true });
}

test.each(BRIDGES)(
  "under %s, the solar system zooms by call, keyboard and click",
  async (bridge) => {
    const widget = await openWidget(browser, { client, bridge, tool: SKY });
    const { page, frame, run } = widget;
    const flight = () => frame.locator(".camera:last-child").evaluate((g) => getComputedStyle(g).transitionDuration);
    await run({ planet: "earth" });
    await expectZoomTo(widget, "Earth");
    expect(await flight()).not.toBe("0s");

    await page.emulateMedia({ reducedMotion: "reduce" });
    await eventually(flight).toBe("0s");
    await page.keyboard.press("Tab");
    // Focus enters the frame a moment after the key.
    await frame.locator("input:checked:focus").waitFor();
    await page.keyboard.press("ArrowRight");
    await expectZoomTo(widget, "Mars");
    await modelSees(widget).toMatchObject({ lookingAt: { name: "Mars" } });

    await frame.getByRole("radio", { name: "All" }).click();
    await frame.locator("[data-planet=Jupiter]").click();
    await expectZoomTo(widget, "Jupiter");

    await run({ planet: "Pluto" });
    expect(await frame.getByRole("alert").innerText()).toContain("is not one of the planets");
    await close(widget);
  },
  180_000,
);
