import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import type { FrameLocator } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import type { ModelRequest, Turn } from "../support/fake-model.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, type HostedWidget, openWidget } from "../support/host/index.js";
import { mockApi, sendJson } from "../support/mock-api.js";
import { call, connect, type Served, serve } from "../support/serve.js";
import { standInPictures } from "../support/stand-in-pictures.js";
import { answerStrictly } from "../support/strict-model.js";
import { checkWidget, faultsOf } from "../widgets/gallery-checks.js";

const EXAMPLE = join(repoRoot, "examples/story-book");
const TEXTS = [
  "Every evening, Fen the fox watched the moon climb out of the hills. It looked like such a long way to go alone.",
  "So one night she walked beside it, past the pines and over the sleeping meadow. The moon shone a little brighter.",
  "When Fen lost the path, the moon leaned down and painted it silver.",
  "They reached home as the sky turned gold. Same time tomorrow, yawned Fen.",
];
const TITLES = { plain: "Fen Walks the Moon Home", pathLike: "../../<b>Fen</b>" };
const titleFor = (bridge: string) => (bridge === BRIDGES[0] ? TITLES.plain : TITLES.pathLike);

/** Scenes whose pictures the image API holds back. */
const held = new Map<string, Promise<void>>();
function hold(scene: string) {
  let release = () => {};
  held.set(scene, new Promise((resolve) => (release = resolve)));
  return release;
}

/** Plays the writer, who takes the idea as the title, and the director, who uses only what the writer answered. */
function nextTurn({ messages, tools }: ModelRequest): Turn {
  const input = JSON.parse(messages.find(({ role }) => role === "user")?.content ?? "");
  if (!tools?.length) {
    const pages = TEXTS.slice(0, Number(input.pages)).map((text, at) => ({ text, scene: `${input.idea} #${at + 1}` }));
    return JSON.stringify({ title: input.idea, look: "Cut paper, a small red fox", pages });
  }
  const results = messages.filter(({ role }) => role === "tool").map(({ content }) => content);
  if (results.length === 0) return [{ name: "writer", arguments: { idea: input.idea, pages: String(input.pages) } }];
  if (results.at(-1)?.includes("image API answered")) return results.at(-1) as string;
  const { title, look, pages } = JSON.parse(results[0]);
  const step = [
    { name: "beginBook", arguments: { title, look, pageCount: pages.length } },
    ...pages.flatMap(({ text, scene }, at) => [
      { name: "savePage", arguments: { number: at + 1, text } },
      { name: "illustrator", arguments: { number: at + 1, scene } },
    ]),
  ][results.length - 1];
  return step ? [{ ...step, id: `call_${results.length}` }] : "The book is done.";
}

const openAi = await mockApi(async (request, response) => {
  if (request.url !== "/v1/images/generations") {
    return answerStrictly("reasoning", request, response, (asked) => delay(150, nextTurn(asked)));
  }
  const scene = JSON.parse(request.text).prompt.split("\n").at(-1);
  await held.get(scene);
  if (scene === "The Storm #2") return sendJson(response, { error: { message: "Too stormy to paint" } }, 400);
  sendJson(response, { created: 1, data: [{ b64_json: pictures[Number(scene.at(-1)) - 1].toString("base64") }] });
});

let browser: Awaited<ReturnType<typeof launchBrowser>>;
let pictures: Buffer[];
let server: Served;
let client: Awaited<ReturnType<typeof connect>>;
const places = ["--workspace", folder(), "--data-dir", folder()];

async function start() {
  const env = { OPENAI_API_KEY: "sk-test-key", OPENAI_BASE_URL: `${openAi.url}/v1` };
  server = await serve([EXAMPLE, "--strict", ...places], { env });
  client = await connect(server.url);
}

beforeAll(async () => {
  [browser] = await Promise.all([launchBrowser(), start()]);
  pictures = await standInPictures(browser);
}, 180_000);
afterAll(() => Promise.all([browser?.close(), openAi.close()]));

const see = (frame: FrameLocator, text: string | RegExp) => frame.getByText(text).first().waitFor({ timeout: 30_000 });
const button = (frame: FrameLocator, name: string) => frame.getByRole("button", { name });

async function expectPage(frame: FrameLocator, number: number) {
  await see(frame, TEXTS[number - 1]);
  const picture = frame.getByAltText(`Illustration of page ${number}`);
  const width = () => picture.evaluate((image: HTMLImageElement) => image.naturalWidth);
  await expect.poll(width, { timeout: 30_000 }).toBe(1024);
  const served = await fetch((await picture.getAttribute("src")) as string);
  expect(Buffer.from(await served.arrayBuffer()).equals(pictures[number - 1])).toBe(true);
}

async function close({ page, frame, errors, violations }: HostedWidget, screenshot?: string) {
  expect({ faults: await faultsOf({ frame }), errors, violations }).toEqual({ faults: [], errors: [], violations: [] });
  if (screenshot) await capture(frame, screenshot);
  await page.close();
}

async function capture(frame: FrameLocator, name: string) {
  if (!process.env.SCREENSHOTS) return;
  await frame.owner().screenshot({ path: join(repoRoot, "test-results/screens", `${name}.png`) });
}

test.each(BRIDGES)(
  "a book fills in while its run goes on, and its pages turn, over %s",
  async (bridge) => {
    const title = titleFor(bridge);
    const release = hold(`${title} #3`);
    const widget = await openWidget(browser, { client, bridge, tool: "make_story_book", width: 800 });
    const { frame, page } = widget;
    await widget.run({ idea: title, pages: 4 });
    await frame.getByRole("heading", { name: title }).waitFor({ timeout: 30_000 });
    await expectPage(frame, 1);
    await button(frame, "Page 3").click();
    await see(frame, TEXTS[2]);
    await see(frame, "The picture is on its way");
    await see(frame, "Being made · 2 of 4 pages");
    await button(frame, "Previous page").click();
    await expectPage(frame, 2);
    expect(await faultsOf({ frame })).toEqual([]);
    await capture(frame, `story-book-${bridge}`);

    release();
    await button(frame, "Stop").waitFor({ state: "detached", timeout: 30_000 });
    await see(frame, /^4 pages$/);
    await expectPage(frame, 2);
    await button(frame, "Next page").click();
    await expectPage(frame, 3);
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("ArrowRight");
    await expectPage(frame, 4);
    await see(frame, "The end");
    await page.keyboard.press("Home");
    await expectPage(frame, 1);
    await close(widget);

    const asked = openAi.requests.filter(({ url, text }) => url.includes("images") && text.includes(title));
    expect(asked.map(({ headers }) => headers.authorization)).toEqual(Array(4).fill("Bearer sk-test-key"));
    expect(JSON.parse(asked[0].text)).toMatchObject({ prompt: expect.stringContaining("a small red fox") });
  },
  180_000,
);

test("a refused picture fails the run, and the pages made so far stay", async () => {
  const widget = await openWidget(browser, { client, bridge: BRIDGES[0], tool: "make_story_book" });
  await widget.run({ idea: "The Storm", pages: 3 });
  await see(widget.frame, /Only 1 of 3 pages were made.*Too stormy to paint/s);
  await see(widget.frame, "Failed · 1 of 3 pages");
  await expectPage(widget.frame, 1);
  await close(widget, "story-book-failed");
}, 120_000);

test("the shelf shows a book as being made until its run is stopped", async () => {
  hold("The Long Night #1");
  const book = await openWidget(browser, { client, bridge: BRIDGES[1], tool: "make_story_book" });
  await book.run({ idea: "The Long Night", pages: 2 });
  await see(book.frame, TEXTS[0]);
  const shelf = await openWidget(browser, { client, bridge: BRIDGES[1], tool: "show_story_shelf", width: 800 });
  await shelf.run();
  await see(shelf.frame, "Being made · 0 of 2 pages");
  await button(book.frame, "Stop").click();
  for (const widget of [book, shelf]) {
    await see(widget.frame, "Cancelled · 0 of 2 pages");
    await close(widget);
  }
}, 120_000);

test("after a restart the shelf holds every book, and one opens from it", async () => {
  await server.stop();
  await start();
  await checkWidget(browser, {
    client,
    tool: "show_story_shelf",
    async ready(frame) {
      await see(frame, "Cancelled · 0 of 2 pages");
      await see(frame, "Failed · 1 of 3 pages");
      const titles = ["The Long Night", "The Storm", TITLES.pathLike, TITLES.plain];
      expect(await frame.locator("li strong").allTextContents()).toEqual(titles);
      await button(frame, TITLES.plain).click();
      await expectPage(frame, 1);
      await button(frame, "Next page").click();
      await expectPage(frame, 2);
      await button(frame, "Back to the shelf").click();
      await see(frame, "Failed · 1 of 3 pages");
    },
  });
  const { books } = JSON.parse((await call(client, "show_story_shelf")).text);
  const input = { bookId: books.at(-1).bookId };
  await checkWidget(browser, { client, tool: "open_story_book", input, ready: (frame) => expectPage(frame, 1) });
  const path = await call(client, "open_story_book", { bookId: `../story-books/${input.bookId}` });
  expect(path).toMatchObject({ isError: true, text: expect.stringContaining("No book has the id") });
}, 240_000);

test.each(["chat", "responses"])("a whole book is made with --model-api %s", async (api) => {
  const env = { OPENAI_API_KEY: "sk-test-key", OPENAI_BASE_URL: `${openAi.url}/v1` };
  const own = await serve([EXAMPLE, "--model-api", api, "--workspace", folder(), "--data-dir", folder()], { env });
  const caller = await connect(own.url);
  const idea = `A fox who speaks ${api}`;
  await call(caller, "make_story_book", { idea, pages: 2 });
  const asked = () => openAi.requests.filter(({ text }) => text.includes(idea)).map(({ url }) => url);
  await expect.poll(() => asked().filter((url) => url.includes("images")), { timeout: 60_000 }).toHaveLength(2);
  const shelf = async () => JSON.parse((await call(caller, "show_story_shelf")).text).books;
  const book = async () => (await call(caller, "open_story_book", { bookId: (await shelf())[0].bookId })).text;
  await expect.poll(book, { timeout: 60_000 }).toContain(TEXTS[1]);
  expect(asked().filter((url) => !url.includes("images") && !url.includes(api))).toEqual([]);
});

test("without a key it starts, hides its helpers and says what it needs", async () => {
  const keyless = await serve([EXAMPLE, "--strict", "--workspace", folder()]);
  const caller = await connect(keyless.url);
  const names = (await caller.listTools()).tools.map(({ name }) => name).filter((name) => !/^gptserve_/.test(name));
  expect(names.sort()).toEqual(["make_story_book", "open_story_book", "show_story_shelf"]);
  expect(keyless.log()).toContain("make_story_book needs OPENAI_API_KEY");
  const refused = await call(caller, "make_story_book", { idea: "A fox" });
  expect(refused).toMatchObject({ isError: true, text: expect.stringContaining("OPENAI_API_KEY") });
}, 120_000);
