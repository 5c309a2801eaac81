import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { fakeModel } from "../../support/fake-model.js";
import { folder, repoRoot } from "../../support/files.js";
import { BRIDGES } from "../../support/host/index.js";
import { mockApi } from "../../support/mock-api.js";
import { serve } from "../../support/serve.js";

const TOOLS = `Name: greet
Description: Greets <img src=x> someone
Parameter: who: The name
Parameter: times: How often
Parameter: loud: Whether to shout
Metadata: required: who
Metadata: param.times: integer
Metadata: param.loud: boolean
Metadata: widget: card

#!/bin/sh
printf '{"greeting":"Hello %s"}' "$WHO"

---
Name: model_only
Metadata: expose: model

#!sys.echo
hidden

---
Name: plan
Description: Plans a greeting
Tools: greet

Greet Ada.
`;

const CARD = `import { useState } from "react";
import * as kit from "gptserve/widget";

export default function Card() {
  const { output, input } = kit.useToolResult();
  const [{ count }, save] = kit.useWidgetState({ count: 0 });
  const [mode, requestMode] = kit.useDisplayMode();
  const [call, followUp, openLink] = [kit.useToolCaller(), kit.useFollowUp(), kit.useOpenLink()];
  const [answer, setAnswer] = useState("");
  kit.useModelContext({ count });
  const ask = (name) => call(name, { who: "Bo" }).then((result) => setAnswer(result.error ?? result.text));
  return (
    <div style={{ padding: 16 }}>
      <p>First: {output?.greeting}</p>
      <p>{[kit.useTheme(), kit.useLocale(), mode, window.openai ? "window.openai" : "MCP Apps"].join(" ")}</p>
      <p>{answer}</p>
      <button onClick={() => save({ count: count + 1 })}>Count {count}</button>
      <button onClick={() => ask("greet")}>Allowed</button>
      <button onClick={() => ask("model_only")}>Forbidden</button>
      <button onClick={() => requestMode("fullscreen")}>Grow</button>
      <button onClick={() => followUp("Thanks")}>Thank</button>
      <button onClick={() => openLink("https://example.com/menu")}>Visit</button>
      <button onClick={() => fetch(input.who).catch(() => console.error("no luck"))}>Fetch</button>
    </div>
  );
}
`;

let browser: Browser;
let model: Awaited<ReturnType<typeof fakeModel>>;
let origin: string;
let page: Page;
let dir: string;
let release = () => {};

beforeAll(async () => {
  model = await fakeModel(async ({ messages }) => {
    const last = messages.at(-1);
    if (last?.content === "Thanks") return "You are welcome.";
    if (last?.role !== "tool") return [{ name: "greet", arguments: { who: "Ada" } }];
    // The prompt tool's last turn waits, so that a test can see the run unfinished.
    if (messages[0]?.content.includes("Greet Ada.")) await new Promise<void>((resolve) => (release = resolve));
    return "Ada was <b>greeted</b>.";
  });
  dir = folder({ "app.gpt": TOOLS, "widgets/card.tsx": CARD });
  [browser, { origin }] = await Promise.all([launchBrowser(), serve([dir], { command: "dev", env: model.env })]);
}, 180_000);
afterEach(() => page?.close());
afterAll(() => Promise.all([browser?.close(), model?.close()]));

const button = (name: string) => page.getByRole("button", { name, exact: true });
const widget = () => page.frameLocator('iframe[title="Widget"]');
const press = (name: string) => widget().getByRole("button", { name }).click();
const inspector = () => page.getByRole("complementary");

async function open(hash = "") {
  page = await browser.newPage({ viewport: { width: 1360, height: 800 } });
  await page.goto(`${origin}/playground${hash}`);
}

async function greet(who: string, bridge: string = BRIDGES[0]) {
  await open("#greet");
  await button(bridge).click();
  await page.getByLabel("who").fill(who);
  await button("Run").click();
  await widget().getByText(`Hello ${who}`).waitFor();
}

/** No axe finding in the playground's own page, in either theme. */
async function expectAccessible(name: string) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  for (const theme of ["Dark", "Light"]) {
    await button(theme).click();
    const found = "axe.run({ iframes: false }).then((r) => r.violations.map((v) => v.id + v.nodes[0].html))";
    expect(await page.evaluate(found)).toEqual([]);
    if (!process.env.SCREENSHOTS) continue;
    mkdirSync(join(repoRoot, "test-results/screens"), { recursive: true });
    await page.screenshot({ path: join(repoRoot, `test-results/screens/playground-${name}-${theme}.png`) });
  }
}

test("a tool is found, kept in the URL, and called with typed values or raw JSON", async () => {
  await open("#plan");
  await page.getByLabel("Filter tools").fill("SOMEONE");
  await page.getByText("1 of 5 tools").waitFor();
  await button("greet").click();
  await page.reload();
  await page.getByText("Greets <img src=x> someone").waitFor();
  await page.getByLabel("who").fill("</script>");
  await page.getByLabel("times").fill("2");
  await page.getByLabel("loud").selectOption("false");
  await button("Run").click();
  await widget().getByText("Hello </script>").waitFor();
  const sent = await inspector().locator("pre").first().innerText();
  expect(JSON.parse(sent)).toEqual({ who: "</script>", times: 2, loud: false });
  await expectAccessible("form");

  await button("JSON").click();
  await page.getByLabel("Arguments as JSON").fill("{who");
  await button("Run").click();
  await page.getByText("The input is not valid JSON").waitFor();
  await page.getByLabel("Arguments as JSON").fill("{}");
  await button("Run").click();
  await inspector().getByText("Failed in").waitFor();
});

test.each(BRIDGES)("under %s, the switches reach the widget and its requests are answered", async (bridge) => {
  await greet("Ada", bridge);
  expect(await page.getByTitle("Widget", { exact: true }).getAttribute("sandbox")).not.toContain("allow-same-origin");
  await press("Allowed");
  await widget().getByText("Hello Bo").waitFor();
  await press("Forbidden");
  await widget().getByText("model_only is not callable from widgets").waitFor();
  await press("Visit");
  await page.getByRole("link", { name: "https://example.com/menu" }).waitFor();
  await button("Dark").click();
  await page.getByLabel("Locale").selectOption("de-DE");
  await button("Phone").click();
  await press("Grow");
  await widget().getByText(`dark de-DE fullscreen ${bridge}`).waitFor();
  expect(
    await widget()
      .locator("html")
      .evaluate(() => innerWidth),
  ).toBe(360);
  await button("Inline").click();
  await button("Messages").click();
  const log = await inspector().innerText();
  expect(log).toContain("tools/call greet");
  expect(log).toContain(bridge === "MCP Apps" ? "ui/initialize" : "openai:set_globals");
  expect(log).not.toContain("tools/call model_only");
});

test.each(BRIDGES)("under %s, a request that the CSP forbids is blocked and shown", async (bridge) => {
  let hits = 0;
  const api = await mockApi((_, response) => void response.end(String(++hits)));
  await greet(api.url, bridge);
  await press("Fetch");
  const activity = page.getByRole("log", { name: "Widget activity" });
  await activity.getByText(`connect-src blocked ${api.url}`).waitFor();
  await activity.getByText("no luck").waitFor();
  expect(hits).toBe(0);
  await api.close();
});

test("the call tree grows while a prompt tool runs", async () => {
  await open("#plan");
  await button("Call tree").click();
  await button("Run").click();
  const tree = page.getByRole("list", { name: "Call tree" });
  await tree.getByRole("list").getByText("greet", { exact: true }).click();
  await tree.getByText('{"greeting":"Hello Ada"}').waitFor();
  await tree.getByText("18 tokens · working…").waitFor();
  await expect.poll(() => model.requests.at(-1)?.messages.at(-1)?.role, { timeout: 30_000 }).toBe("tool");
  release();
  await tree.getByText(/36 tokens · [\d.]+ m?s/).waitFor();
  expect(await tree.innerText()).toContain("Ada was <b>greeted</b>.");
  await expectAccessible("tree");
});

test("the chat makes the model's calls, shows their widgets and passes on what those say", async () => {
  await open();
  await button("Chat").click();
  await page.getByRole("textbox", { name: "Message" }).fill("Say hello");
  await page.keyboard.press("Enter");
  await widget().getByText("Hello Ada").waitFor();
  await page.getByText("Ada was <b>greeted</b>.").waitFor();
  await press("Count 0");
  await page.getByText("What the model sees of it").click();
  await page
    .locator("details", { hasText: "What the model sees" })
    .getByText(/"count": ?1/)
    .waitFor();
  await press("Thank");
  await page.getByText("You are welcome.").waitFor();
  expect(model.requests.at(-1)?.messages.at(-2)?.content).toMatch(/"count": ?1/);
  await expectAccessible("chat");
});

test.each(BRIDGES)("under %s, saves show in place, and a broken one keeps the last good version", async (bridge) => {
  const saveCard = (word: string) => writeFileSync(join(dir, "widgets/card.tsx"), CARD.replace("First", word));
  const saveTools = (more: string) => writeFileSync(join(dir, "app.gpt"), `${TOOLS}\n---\n${more}`);
  const name = `added_${BRIDGES.indexOf(bridge)}`;
  await greet("Ada", bridge);
  await press("Count 0");
  await page.getByText("Saved state").waitFor();

  saveCard(name);
  await widget().getByText(`${name}: Hello Ada`).waitFor();
  await widget().getByText("Count 1").waitFor();
  saveTools(`Name: ${name}\n\n#!sys.echo\nfresh\n`);
  await button(name).waitFor();

  saveCard("<unclosed");
  await page.getByRole("alert").getByText("card.tsx").waitFor();
  await button("Run").click();
  await widget().getByText("Count 0").waitFor();
  await widget().getByText(`${name}: Hello Ada`).waitFor();
  if (bridge === BRIDGES[0]) await expectAccessible("broken");
  saveCard(name);
  await page.getByRole("alert").waitFor({ state: "detached" });

  saveTools(`Name: ${name}\nTools: no_such_tool\n\nHello\n`);
  await page.getByRole("alert").getByText("no_such_tool").waitFor();
  await button(name).click();
  await page.getByText("The tool's answer appears here.").waitFor();
  await button("Run").click();
  await inspector().getByText("fresh").waitFor();
  saveTools(`Name: ${name}\n\n#!sys.echo\nmended\n`);
  await page.getByRole("alert").waitFor({ state: "detached" });
});

const PLAIN = `<p id="shown"></p><button id="count">Count</button><button id="ask">Ask</button>
<button id="upload">Upload</button><button onclick="openai.requestClose()">Leave</button>
<script>
  const draw = () => (shown.textContent = openai.view.params?.word ?? "Counted " + (openai.widgetState?.n ?? 0));
  addEventListener("openai:set_globals", draw);
  draw();
  count.onclick = () => openai.setWidgetState({ n: 1 });
  ask.onclick = () => openai.requestModal({ params: { word: "Sure?" } });
  upload.onclick = async () => {
    await openai.uploadFile(new File(["hi"], "a.txt", { type: "text/plain" }));
    const [file] = await openai.selectFiles();
    upload.textContent = (await openai.getFileDownloadUrl(file)).downloadUrl;
  };
</script>`;

test("among 1,200 tools, a plain HTML widget gets modals, files and closing", async () => {
  const tool = (_: unknown, n: number) => `Name: tool_${n}\nMetadata: widget: plain\n\n#!sys.echo\n{}\n`;
  const app = folder({ "app.gpt": Array.from({ length: 1200 }, tool).join("---\n"), "widgets/plain.html": PLAIN });
  const server = await serve([app], { command: "dev" });
  page = await browser.newPage();
  await page.goto(`${server.origin}/playground`);
  await page.getByLabel("Filter tools").fill("_1199");
  await button("tool_1199").click();
  await button("Run").click();
  await press("Count");
  await widget().getByText("Counted 1").waitFor();
  await press("Upload");
  await widget().getByText("data:text/plain;base64,aGk=").waitFor();
  await press("Ask");
  const modal = page.frameLocator('iframe[title="Modal"]');
  await modal.getByText("Sure?", { exact: true }).waitFor();
  await modal.getByRole("button", { name: "Leave" }).click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await press("Leave");
  await page.getByText("The widget closed itself").click();
  await widget().getByText("Counted 1").waitFor();
  await button("Chat").click();
  expect(await page.getByRole("main").innerText()).toContain("set OPENAI_API_KEY");
});
