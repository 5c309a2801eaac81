import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import * as kit from "../../widgets/kit/index.js";
import { app } from "../features/widgets/bundler/support.js";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, type HostOptions, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { checkWidget } from "./gallery-checks.js";

const PROBE = {
  "probe.gpt": "Name: probe\nMetadata: widget: probe\n\n#!sys.echo\nplain words\n",
  "widgets/probe.tsx": `
    import * as kit from "gptserve/widget";
    function Probe() {
      window.kit = { openLink: kit.useOpenLink(), followUp: kit.useFollowUp(), files: kit.useFiles(),
        request: kit.useDisplayMode()[1], publicUrl: kit.publicUrl };
      return <p>{kit.useToolResult().status}</p>;
    }
    export default () => <kit.WidgetProvider><Probe /></kit.WidgetProvider>;`,
};
const SINK = "show_kitchen_sink";

let server: Awaited<ReturnType<typeof serve>>;
let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;

beforeAll(async () => {
  [server, browser] = await Promise.all([
    serve([join(repoRoot, "examples/kitchen-sink"), folder(PROBE)]),
    launchBrowser(),
  ]);
  client = await connect(server.url);
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(() => Promise.all([browser?.close(), client?.close(), server?.stop()]));

const soon = <Value>(read: () => Value) => expect.poll(read, { timeout: 20_000 });

describe.each(BRIDGES)("under %s", (bridge) => {
  const isChatGpt = bridge === "window.openai";
  async function open(options: Partial<HostOptions> = {}) {
    const widget = await openWidget(browser, { client, bridge, tool: SINK, ...options });
    const main = widget.frame.locator("#root");
    return {
      ...widget,
      text: () => main.innerText(),
      press: (name: string) => widget.frame.getByRole("button", { name }).press("Enter"),
      evaluate: (code: string) => widget.page.frames()[1]?.evaluate(code),
    };
  }

  test("state is saved, told to the model, and restored in the same session only", async () => {
    const first = await open({ session: "one" });
    await first.run();
    await first.frame.getByRole("button", { name: "Add one" }).evaluate((button: HTMLElement) => {
      for (let click = 0; click < 3; click++) button.click();
    });
    await soon(first.seen).toMatchObject({ state: 3, modelContext: '{"counter":3}' });
    await soon(first.text).toMatch(/Session\s+one/);
    for (const [session, count] of Object.entries({ one: 3, two: 0 })) {
      const next = await open({ session });
      await next.run();
      await soon(next.seen).toMatchObject({ modelContext: `{"counter":${count}}` });
      expect(await next.frame.locator("output").innerText()).toBe(String(count));
    }
  });

  test("each control reaches the host, and the host's changes reach the widget", async () => {
    const { run, press, seen, text, setContext, frame, modal, page } = await open();
    await run();
    await press("Roll a d20");
    await soon(text).toMatch(/You rolled \d+/);
    await press("Server time");
    await soon(text).toMatch(/\d\dT\d\d:/);
    await press("Modal");
    const dialog = (isChatGpt ? modal : frame).getByRole("region", { name: "Modal" });
    expect(await dialog.innerText()).toContain("came as a parameter");
    await dialog.getByRole("button").evaluate((button: HTMLElement) => void setTimeout(() => button.click(), 50));
    await soon(() => page.frames().length).toBe(2);
    await frame.getByRole("button", { name: "Close" }).waitFor();
    expect((await seen()).closed).toBe(false);
    for (const name of ["Ask the model", "About MCP", "Expand", "Close"]) await press(name);
    await soon(seen).toMatchObject({
      followUps: ["What does the counter show?"],
      links: ["https://modelcontextprotocol.io/"],
      displayModes: ["fullscreen"],
      closed: true,
    });
    await setContext({ locale: "de_DE", maxHeight: 480, safeArea: { top: 1, right: 2, bottom: 3, left: 4 } });
    await soon(text).toMatch(/fullscreen.*de-DE.*480/s);
    expect(await frame.locator("main").evaluate((main) => main.style.padding)).toBe("17px 18px 19px 20px");
    if (!isChatGpt) return;
    await press("Upload");
    await soon(text).toContain("hello.txt");
    await press("Download");
    await soon(async () => (await seen()).links).toContain("https://files.example/file-1");
  });

  test("state and modals work in place where the host offers nothing", async () => {
    const { run, press, text, errors } = await open({ bare: true, dropMeta: true });
    await run();
    await press("Add one");
    await press("Modal");
    await soon(text).toContain("came as a parameter");
    await press("Done");
    await soon(text).toMatch(/Hello, world.*does not save state\.\s+−\s+1\s.*Roll a d6/s);
    expect(errors).toEqual([]);
  });

  test("requests that the host lacks resolve, and the wait for a dropped result ends", async () => {
    const { run, text, evaluate, page, sendResult } = await open({
      tool: "probe",
      bare: true,
      dropMeta: true,
      fakeClock: true,
    });
    await soon(text).toBe("pending");
    const requests = `Promise.all([kit.followUp("a"), kit.openLink("https://a.example"), kit.request("pip"),
      kit.files.upload(new File([], "a")), kit.files.select(), kit.files.downloadUrl("a")])`;
    expect(await evaluate(requests)).toEqual([false, false, "inline", undefined, [], undefined]);
    await run();
    await soon(() => page.clock.fastForward(121_000).then(text)).toBe(isChatGpt ? "error" : "success");
    await sendResult({ content: [], structuredContent: { late: true } });
    await soon(text).toBe("success");
  });

  test("only http(s) links reach the host", async () => {
    const { text, evaluate, seen } = await open({ tool: "probe" });
    await soon(text).toBe("pending");
    const urls = ["javascript:alert(1)", " JaVaScript:1", "data:text/html,a", "a/b", "HTTPS://a.example"];
    expect(await evaluate(`Promise.all(${JSON.stringify(urls)}.map(kit.openLink))`)).toEqual([
      false,
      false,
      false,
      false,
      true,
    ]);
    expect((await seen()).links).toEqual(["https://a.example/"]);
    expect(await evaluate('["/a b.svg", "https://a.example/b"].map(kit.publicUrl)')).toEqual([
      expect.stringMatching(/^http:\/\/(127\.0\.0\.1|localhost):.*\/a%20b\.svg$/),
      "https://a.example/b",
    ]);
  });
});

test("the kitchen sink passes the gallery's checks", () =>
  checkWidget(browser, { client, tool: SINK, ready: (frame) => frame.getByText("Hello, world").waitFor() }));

test("a widget with the whole kit is at most 250,000 bytes", async () => {
  const source = 'import * as kit from "gptserve/widget"; export default () => <p>{Object.values(kit).length}</p>;';
  const html = (await app({ "w.tsx": source }).load()).widgets[0]?.html as string;
  for (const name of Object.keys(kit)) expect(html).toContain(name);
  expect(Buffer.byteLength(html)).toBeLessThanOrEqual(250_000);
});
