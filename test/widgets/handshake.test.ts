import { afterAll, beforeAll, expect, test } from "vitest";
import { app } from "../features/widgets/bundler/support.js";
import { launchBrowser } from "../support/browser.js";

let browser: Awaited<ReturnType<typeof launchBrowser>>;
let html: string;

beforeAll(async () => {
  const source = `
    import { useToolResult } from "gptserve/widget";
    export default function Widget() {
      const { status, output, error } = useToolResult();
      return <p className={status}>{output?.word ?? error}</p>;
    }`;
  html = (await app({ "w.tsx": source }).load()).widgets[0]?.html as string;
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

const accepted = { id: 1, result: { protocolVersion: "2026-01-26" } };
const textOnly = {
  method: "ui/notifications/tool-result",
  params: { content: [{ type: "text", text: '{"word":"early"}' }] },
};

test.each([
  ["a result that is only text, sent before the handshake's reply", [textOnly, accepted], "success", "early"],
  ["a refused handshake", [{ id: 1, error: { code: -1, message: "Not today" } }], "error", "Not today"],
  ["an empty reply to the handshake", [{ id: 1, result: {} }], "error", "did not complete the handshake"],
  ["a cancelled call", [accepted, { method: "ui/notifications/tool-cancelled" }], "error", "cancelled"],
])("an MCP Apps widget shows %s", async (_what, messages, status, text) => {
  const page = await browser.newPage();
  await page.evaluate(
    ({ srcdoc, replies }) => {
      window.addEventListener("message", ({ data, source }) => {
        if (data.method !== "ui/initialize") return;
        for (const reply of replies) (source as Window).postMessage({ jsonrpc: "2.0", ...reply }, "*");
      });
      document.body.append(Object.assign(document.createElement("iframe"), { sandbox: "allow-scripts", srcdoc }));
    },
    { srcdoc: html, replies: messages },
  );
  expect(await page.frameLocator("iframe").locator(`.${status}`).innerText()).toContain(text);
  await page.close();
});
