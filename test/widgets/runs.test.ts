import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { BRIDGES, type HostOptions, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";
import { checkWidget, faultsOf } from "./gallery-checks.js";

const DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
const gates = folder();
let lastGate = 0;

/** A tool's input that holds it up until `open` is called. */
function gate() {
  const path = join(gates, `${++lastGate}`);
  return { input: { gate: path }, open: () => writeFileSync(path, "") };
}

const slow = (name: string, widget?: string) => `Name: ${name}
Parameter: gate: A file to wait for
Metadata: background: true
${widget ? `Metadata: widget: ${widget}\nMetadata: widgetOptions: {"heading": "Paintings"}` : ""}

#!/bin/sh
echo ${DOT} | base64 -d > "$GPTSCRIPT_WORKSPACE_DIR/dot.png"
while [ ! -e "$GATE" ]; do sleep 0.1; done
echo '{"title": "Harbour", "image": "workspace:dot.png"}'
`;

const files = {
  "app.gpt": [
    slow("paint", "run"),
    slow("plain", "plain"),
    slow("own", "own"),
    slow("bare"),
    "Name: quick\nMetadata: widget: run\n\n#!sys.echo\nAt once\n",
    "Name: start\nMetadata: widget: own\n\n#!sys.echo\nReady\n",
  ].join("---\n"),
  "widgets/plain.tsx": `
    import { useToolResult } from "gptserve/widget";
    export default () => <h1>{useToolResult().output.title}</h1>;`,
  "widgets/own.tsx": `
    import * as kit from "gptserve/widget";
    export default function Own() {
      kit.useOwnProgress();
      const { status, run, input, output, error } = kit.useToolResult();
      const later = kit.useCallTool("bare");
      return <>
        <h1>{status} {run?.status} {output?.title ?? error} {kit.useWidgetOptions().heading}</h1>
        <button value={input?.gate} onClick={() => later.call(input)}>{later.status} {later.run?.status} {later.output?.title}</button>
        <img alt="" src={kit.useFileUrl()("workspace:dot.png")} />
      </>;
    }`,
};

const browser = await launchBrowser();
let client: Client;
let origin: string;
beforeAll(async () => {
  const server = await serve([folder(files)], { command: "dev" });
  client = await connect(server.url);
  origin = server.origin;
}, 90_000);
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(() => browser.close());

const screen = (name: string) => join(repoRoot, "test-results/screens", `${name}.png`);

type Reply = Awaited<ReturnType<Client["callTool"]>>;

/** The client, with `answer` standing between a widget and the status tool. */
function intercepted(answer: (ask: () => Promise<Reply>) => Promise<Reply>) {
  const callTool: Client["callTool"] = (params) =>
    params.name === "gptserve_run_status" ? answer(() => client.callTool(params)) : client.callTool(params);
  return Object.assign(Object.create(client), { callTool }) as Client;
}

describe.each(BRIDGES)("%s", { timeout: 90_000 }, (bridge) => {
  const open = (tool: string, options?: Partial<HostOptions>) =>
    openWidget(browser, { client, bridge, tool, ...options });

  test("the run widget shows the calls, and then the result with its heading and picture", async () => {
    const { frame, run, errors, violations } = await open("paint");
    const { input, open: finish } = gate();
    await run(input);
    await frame.getByRole("listitem").filter({ hasText: "paint" }).getByLabel("running").waitFor();
    expect(await frame.getByRole("button", { name: "Cancel" }).count()).toBe(1);
    expect(await faultsOf({ frame })).toEqual([]);
    finish();
    await frame.getByRole("heading", { name: "Harbour" }).waitFor();
    expect(await frame.locator("h1").innerText()).toBe("Paintings");
    const width = () => frame.locator("img").evaluate((picture: HTMLImageElement) => picture.naturalWidth);
    await expect.poll(width, { timeout: 20_000 }).toBe(1);
    expect({ errors, violations }).toEqual({ errors: [], violations: [] });
  });

  test("a widget with no code for runs gets a bar that cancels", async () => {
    const { frame, run } = await open("plain", { dropMeta: true });
    await run(gate().input);
    await frame.getByRole("progressbar").waitFor();
    expect(await frame.getByRole("alert").count()).toBe(0);
    await frame.getByRole("button", { name: "Cancel" }).click();
    await frame.getByRole("progressbar").waitFor({ state: "detached" });
  });

  test("the run widget says that a run was cancelled", async () => {
    const { frame, run } = await open("paint");
    await run(gate().input);
    await frame.getByRole("button", { name: "Cancel" }).click();
    expect(await frame.getByRole("alert").innerText()).toMatch(/cancelled/i);
  });

  test("a run is followed past two minutes and through failed polls, and a file keeps its URL", async () => {
    let polls = 0;
    const flaky = intercepted(async (ask) => {
      if (++polls === 1) throw new Error("fetch failed");
      if (polls === 2) return { isError: true, content: [{ type: "text", text: "Too many requests" }] };
      const reply = await ask();
      const listed = [{ path: "dot.png", size: 70, url: `data:image/png;poll=${polls};base64,${DOT}` }];
      return { ...reply, structuredContent: { ...(reply.structuredContent as object), files: listed } };
    });
    const { page, frame, run } = await open("own", { client: flaky, fakeClock: true });
    const { input, open: finish } = gate();
    await run(input);
    const first = await frame.locator("img[src]").getAttribute("src");
    await page.clock.fastForward(130_000);
    expect(await frame.locator("h1").innerText()).toBe("pending running Paintings");
    expect(await frame.getByRole("progressbar").count()).toBe(0);
    finish();
    await frame.getByText("success succeeded Harbour Paintings").waitFor();
    expect(polls).toBeGreaterThan(3);
    expect(await frame.locator("img").getAttribute("src")).toBe(first);
  });

  test("useCallTool follows its run", async () => {
    const { page, frame } = await open("start");
    const { input, open: finish } = gate();
    await frame.locator("h1").waitFor();
    await page.evaluate((sent) => window.host.sendInput(sent), input);
    await frame.locator("button[value]").click();
    await frame.getByRole("button", { name: "pending running" }).waitFor();
    finish();
    await frame.getByRole("button", { name: "success succeeded Harbour" }).waitFor();
  });

  test("an unknown run is an error", async () => {
    const { frame, sendResult } = await open("paint");
    await sendResult({ content: [], structuredContent: { runId: "run_gone", status: "running" } });
    expect(await frame.getByRole("alert").innerText()).toMatch(/no such run/i);
  });
});

test("the run widget passes in every host, theme and width", { timeout: 180_000 }, async () => {
  const calls = [
    { id: "a", tool: "story_book", state: "running", startedAt: Date.now() - 71_000, tokens: 1840 },
    { id: "b", parentId: "a", tool: "writer", state: "done", startedAt: 1, endedAt: 8400, tokens: 920 },
    { id: "c", parentId: "a", tool: "illustrator".repeat(5), state: "running", startedAt: Date.now() },
    { id: "d", parentId: "b", tool: "spell_check", state: "failed", startedAt: 1, endedAt: 300 },
  ];
  const busy = intercepted(async (ask) => ({ ...(await ask()), _meta: { "gptserve/calls": calls } }));
  const { input, open } = gate();
  await checkWidget(browser, {
    client: busy,
    tool: "paint",
    input,
    async ready(frame) {
      await frame.getByText("4 calls · 2,760 tokens").waitFor();
      expect((await frame.locator(".tool").allInnerTexts()).slice(1, 3)).toEqual(["writer", "spell_check"]);
    },
  }).finally(open);
  await checkWidget(browser, { client, tool: "quick", ready: (frame) => frame.getByText("At once").waitFor() });
});

test("the playground follows a call into its run, lists runs and cancels one", { timeout: 90_000 }, async () => {
  const page = await browser.newPage({ viewport: { width: 1400, height: 700 } });
  await page.goto(`${origin}/playground#bare`);
  const { input, open } = gate();
  await page.getByLabel("gate").fill(input.gate);
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.getByText("Waiting for the tool…").waitFor();
  open();
  await page.getByLabel("Preview").getByText("Harbour").waitFor();

  await client.callTool({ name: "own", arguments: gate().input });
  await page.getByRole("button", { name: "Runs" }).click();
  await page.getByLabel("Call tree").getByText("working…").waitFor();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: screen("playground-runs") });
  await page.getByRole("button", { name: "Cancel run" }).click();
  await page.getByRole("main").getByText("cancelled", { exact: true }).waitFor();
  await page.getByRole("navigation").getByRole("button", { name: "bare succeeded" }).first().click();
  expect(await page.getByLabel("Result").getByText("Harbour").first().innerText()).toContain("dot.png");
});
