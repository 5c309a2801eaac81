// Other people's documents, each over a loopback server that answers as the document says.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { load } from "js-yaml";
import { expect, onTestFinished, test } from "vitest";
import { githubDocument } from "../../support/github.js";
import { appTools, connect, serve } from "../../support/serve.js";
import { openApp } from "./driver.js";
import { sampleOf, startSampleApi } from "./samples.js";

const corpus = process.env.CORPUS_DIR && join(process.env.CORPUS_DIR, "openapi");
const MINUTES = 60_000;

function fileOf(name: string) {
  const path = join(corpus, name);
  if (!statSync(path).isDirectory()) return path;
  const files = readdirSync(path, { recursive: true }).map((file) => join(path, String(file)));
  return files.find(
    (file) => /\.(ya?ml|json)$/.test(file) && /^\W*(swagger|openapi)\W*:/m.test(readFileSync(file, "utf8")),
  );
}

/** Shows the results of at most `most` operations, evenly spread, with their first rows and forms. Gives the faults. */
async function faultsIn(file: string, most = 30) {
  const text = readFileSync(file, "utf8");
  const document = file.endsWith(".json") ? JSON.parse(text) : load(text);
  if (!document.paths) return { shown: 0, faults: [] };
  const api = await startSampleApi(document);
  const server = await serve([file, "--default-widget", "app", "--base-url", api.url, "--openapi-mode", "tools"]);
  onTestFinished(() => Promise.all([server.stop(), api.close()]).then(() => {}));
  const client = await connect(server.url);
  const tools = (await appTools(client)).filter(({ name }) => !name.startsWith("gptserve_"));
  const app = await openApp({ client, tool: tools[0].name, result: { content: [] } });
  const faults: string[] = [];
  let shown = 0;

  /** Waits for a screen after `act`, and checks that it has a title and that no error was expected of it. */
  async function visit(name: string, act: () => Promise<unknown>, mayFail: boolean) {
    await app.frame.locator("main").evaluate((main) => main.setAttribute("data-old", ""));
    await act();
    const found = await app.frame.locator(":root").evaluate(async (html) => {
      const isReady = () => html.querySelector("main:not([data-old]) header h1") && !html.querySelector(".ui-skeleton");
      for (let tries = 0; tries < 2000 && !isReady() && html.querySelector("main"); tries++) {
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      if (!isReady()) return { broken: html.querySelector("#root").textContent.slice(0, 200) };
      if (html.scrollWidth > html.clientWidth) return { broken: "it is too wide" };
      return { alert: html.querySelector("[role=alert]")?.textContent };
    });
    const fault = found.broken ?? (mayFail ? undefined : found.alert);
    if (fault !== undefined) faults.push(`${name}: ${fault}`);
    shown++;
  }
  async function pressIfThere(name: string, button, mayFail: boolean) {
    if (!(await button.isVisible())) return false;
    await visit(name, () => button.dispatchEvent("click"), mayFail);
    return true;
  }

  const step = Math.ceil(tools.length / most);
  for (const { name, inputSchema } of tools.filter((_, index) => index % step === 0)) {
    const input = sampleOf(inputSchema, inputSchema, true);
    const result = await client.callTool({ name, arguments: input });
    // Made-up arguments may break a pattern. The screen must then show that, and not break itself.
    const mayFail = result.isError === true;
    const given = { input, result: { ...result, content: [{ type: "text", text: name }, ...result.content] } };
    const send = ({ input, result }) => Promise.all([window.host.sendInput(input), window.host.sendResult(result)]);
    await visit(name, () => app.page.evaluate(send, given), mayFail);
    if (await pressIfThere(`${name} > New`, app.button("New").first(), mayFail)) {
      await pressIfThere(`${name} > Back`, app.button("Back"), mayFail);
    }
    await pressIfThere(`${name} > row`, app.frame.locator('.app-rows td[data-part="title"] button').first(), mayFail);
    await pressIfThere(`${name} > Edit`, app.button("Edit"), mayFail);
  }
  await visit("home", () => app.setContext({ deepLink: "/" }), false);
  return { shown, faults };
}

test.runIf(corpus).each(corpus ? readdirSync(corpus) : ["the corpus"])(
  "the screens of %s open without error",
  async (name) => expect((await faultsIn(fileOf(name))).faults).toEqual([]),
  10 * MINUTES,
);

test.runIf(corpus)(
  "so do those of a sample of GitHub's operations",
  async () => {
    const { shown, faults } = await faultsIn(githubDocument(), 50);
    expect(faults).toEqual([]);
    expect(shown).toBeGreaterThan(50);
  },
  10 * MINUTES,
);
