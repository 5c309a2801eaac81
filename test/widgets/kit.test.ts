import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder } from "../support/files.js";
import { BRIDGES, openWidget } from "../support/host/index.js";
import { connect, serve } from "../support/serve.js";

const tool = (name: string, headers: string, body: string) => `Name: ${name}\n${headers}\n\n${body}\n`;
const shown = (name: string, widget: string, body = '#!sys.echo\n{"word": "hello"}') =>
  tool(name, `Parameter: city: A city\nMetadata: widget: ${widget}`, body);
const AWKWARD = "<!-- <script> </SCRIPT> </style> $& $' end";

async function pictureServer() {
  const http = createServer((_request, response) => {
    response.setHeader("content-type", "image/svg+xml");
    response.end('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  afterAll(() => void http.close());
  return { origin: `http://127.0.0.1:${(http.address() as AddressInfo).port}` };
}
const [allowed, undeclared] = [await pictureServer(), await pictureServer()];

const files = {
  "app.gpt": [
    shown("json", "probe"),
    shown("text", "probe", "#!sys.echo\nplain words"),
    shown("broken", "probe", '#!/usr/bin/env node\nconsole.error("out of order"); process.exit(1);'),
    ...["fragile", "tall", "awkward", "nosy"].map((name) => shown(name, name)),
    tool("for_widgets", "Metadata: expose: app", '#!sys.echo\n{"word": "called"}'),
    tool("for_model", "Metadata: expose: model", "#!sys.echo\nsecret"),
  ].join("---\n"),
  "widgets/probe.css": "pre { color: light-dark(red, blue) }",
  "widgets/probe.tsx": `
    import "./probe.css";
    import { useCallTool, useTheme, useToolResult } from "gptserve/widget";
    function Caller({ name }) {
      const { call, status, output, error } = useCallTool(name);
      return <button id={name} onClick={() => call()}>{status} {output?.word ?? error}</button>;
    }
    export default () => <>
      <pre>{JSON.stringify({ ...useToolResult(), theme: useTheme() })}</pre>
      <Caller name="for_widgets" /><Caller name="for_model" />
    </>;`,
  "widgets/fragile.tsx": `
    import { useToolResult } from "gptserve/widget";
    export default () => <h1>{useToolResult().output.word}</h1>;`,
  "widgets/tall.tsx": `
    import { useState } from "react";
    export default function Tall() {
      const [height, setHeight] = useState("400px");
      return <div style={{ height }}>
        {["60px", "calc(100vh + 10px)"].map((to) => <button key={to} onClick={() => setHeight(to)}>{to}</button>)}
      </div>;
    }`,
  "widgets/awkward/a.css": `p::after { content: "${AWKWARD}" }`,
  "widgets/awkward/widget.tsx": `import "./a.css"; export default () => <p>{"${AWKWARD}"}</p>;`,
  "widgets/nosy.tsx": `
    export const widgetMetadata = { csp: { resourceDomains: ["${allowed.origin}"] } };
    export default () => <><img src="${allowed.origin}/a.svg" /><img src="${undeclared.origin}/a.svg" /></>;`,
};

let server: Awaited<ReturnType<typeof serve>>;
let client: Awaited<ReturnType<typeof connect>>;
let browser: Awaited<ReturnType<typeof launchBrowser>>;

beforeAll(async () => {
  server = await serve([folder(files)]);
  client = await connect(server.url);
  browser = await launchBrowser();
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(() => Promise.all([browser?.close(), client?.close(), server?.stop()]));

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 30_000 });

describe.each(BRIDGES)("under %s", (bridge) => {
  async function open(name: string) {
    const widget = await openWidget(browser, { client, bridge, tool: name });
    return { ...widget, state: async () => JSON.parse(await widget.frame.locator("pre").innerText()) };
  }

  test("a widget is pending until its result arrives, and follows the theme", async () => {
    const { frame, run, state, setTheme, errors } = await open("json");
    expect(await state()).toEqual({ status: "pending", theme: "light" });
    await run({ city: "Oslo" });
    await eventually(state).toMatchObject({ status: "success", input: { city: "Oslo" }, output: { word: "hello" } });
    await setTheme("dark");
    await eventually(state).toMatchObject({ status: "success", theme: "dark" });
    expect(await frame.locator("html").getAttribute("data-theme")).toBe("dark");
    expect(await frame.locator("pre").evaluate((pre) => getComputedStyle(pre).color)).toBe("rgb(0, 0, 255)");
    expect(errors).toEqual([]);
  });

  test.each([
    ["text", { status: "success", text: expect.stringContaining("plain words") }],
    ["broken", { status: "error", error: expect.stringContaining("out of order") }],
  ])("a %s result without structured content ends the wait", async (name, expected) => {
    const { run, state } = await open(name);
    await run();
    await eventually(state).toMatchObject(expected);
  });

  test("a widget calls tools, and sees the host's refusal as an error", async () => {
    const { frame, errors } = await open("json");
    for (const [name, outcome] of Object.entries({ for_widgets: /^success called/, for_model: /^error .*refused/ })) {
      await frame.locator(`#${name}`).click();
      await eventually(() => frame.locator(`#${name}`).innerText()).toMatch(outcome);
    }
    expect(errors).toEqual([]);
  });

  test("a widget that throws shows why, and recovers when its data arrives", async () => {
    const { frame, run } = await open("fragile");
    expect(await frame.getByRole("alert").innerText()).toContain("could not be shown");
    await run();
    expect(await frame.getByRole("heading").innerText()).toBe("hello");
  });

  test("the frame grows and shrinks with the content, without echoes", async () => {
    const { frame, heights } = await open("tall");
    await eventually(heights).toEqual([400]);
    await frame.getByRole("button", { name: "60px" }).click();
    await eventually(heights).toEqual([400, 60]);
    await frame.getByRole("button", { name: "100vh" }).click();
    await eventually(() => frame.locator("body").evaluate((body) => body.offsetHeight)).toBe(80);
    await frame.locator("body").evaluate(async () => {
      for (let turn = 0; turn < 10; turn++) await new Promise(requestAnimationFrame);
    });
    expect(await heights()).toEqual([400, 60, 70]);
  });

  test("closing tags in code and styles stay text", async () => {
    const { frame, errors } = await open("awkward");
    expect(await frame.locator("p").innerText()).toBe(AWKWARD);
    expect(await frame.locator("p").evaluate((p) => getComputedStyle(p, "::after").content)).toBe(`"${AWKWARD}"`);
    expect(errors).toEqual([]);
  });

  test("only the declared origins pass the CSP", async () => {
    const { frame, violations } = await open("nosy");
    await eventually(() => frame.locator("img").evaluateAll((all) => all.map((img) => img.naturalWidth))).toEqual([
      9, 0,
    ]);
    await eventually(() => [...new Set(violations)]).toEqual([expect.stringContaining(`img-src ${undeclared.origin}`)]);
  });
});
