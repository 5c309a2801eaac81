import { fileURLToPath } from "node:url";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Browser, FrameLocator, Page } from "playwright-core";
import { build, type Rolldown } from "vite";
import { DIALECTS } from "./dialects.js";
import type { BridgeName, Context, Fields, Seen, Theme } from "./types.js";

export { BRIDGES } from "./types.js";

export interface HostOptions extends Context {
  client: Client;
  bridge: BridgeName;
  /** The tool whose widget to show. */
  tool: string;
  width?: number;
  /** The host offers tool calls and nothing else. */
  bare?: boolean;
  /** The host passes on no result's `_meta`. */
  dropMeta?: boolean;
  /** An MCP Apps host says which tool was called. */
  namesTool?: boolean;
  /** The `openai/widgetSessionId` of results. A widget starts with the state last saved under the same id. */
  session?: string;
  /** Lets the test move time on with `page.clock`. */
  fakeClock?: boolean;
  /** The browser's, such as "America/Los_Angeles". */
  timeZone?: string;
}

export interface HostedWidget {
  page: Page;
  frame: FrameLocator;
  /** Console errors and uncaught exceptions. */
  errors: string[];
  /** What the CSP blocked, as "directive URL". */
  violations: string[];
  heights(): Promise<number[]>;
  /** Calls the tool as the model would, and gives the widget its input and result. Until then it is pending. */
  run(input?: Fields): Promise<void>;
  /** Gives the widget a result that no tool made. */
  sendResult(result: Fields): Promise<void>;
  setTheme(theme: Theme): Promise<void>;
  setContext(context: Context): Promise<void>;
  setWidth(width: number): Promise<void>;
  seen(): Promise<Seen>;
  /** The second copy of the widget that `window.openai` opens as a modal. */
  modal: FrameLocator;
}

const sessions = new Map<string, Fields>();
let hostScript: Promise<string> | undefined;

async function buildHostScript() {
  const input = fileURLToPath(new URL("page.ts", import.meta.url));
  const result = await build({
    configFile: false,
    logLevel: "silent",
    build: { write: false, minify: false, rolldownOptions: { input, output: { format: "iife" } } },
  });
  return (result as Rolldown.RolldownOutput).output[0].code;
}

const REPORT_VIOLATIONS = `<script>addEventListener("securitypolicyviolation", (event) =>
  console.info("CSP violation:", event.effectiveDirective, event.blockedURI))</script>`;

/** Shows a tool's widget as a chat host does: in a sandboxed frame, under the CSP that its resource declares. */
export async function openWidget(browser: Browser, options: HostOptions): Promise<HostedWidget> {
  const { client, bridge, tool, width = 520, bare, dropMeta, session } = options;
  const { theme = "light", locale = "en-US", displayMode = "inline", safeArea, maxHeight, deepLink, styles } = options;
  const sessionKey = `${bridge} ${session}`;
  const dialect = DIALECTS[bridge];
  const tools = new Map((await client.listTools()).tools.map((entry) => [entry.name, entry]));
  const uri = dialect.widgetUri(tools.get(tool)?._meta);
  if (!uri) throw new Error(`The tool ${tool} names no widget for ${bridge}`);
  const [resource] = (await client.readResource({ uri })).contents;
  if (resource?.mimeType !== dialect.mimeType || !("text" in resource)) {
    throw new Error(`${uri} is not a page of type ${dialect.mimeType}`);
  }
  const policy = `<meta http-equiv="Content-Security-Policy" content="${dialect.policy(resource._meta)}">`;
  const html = resource.text.replace("<head>", () => `<head>${policy}${REPORT_VIOLATIONS}`);

  const page = await browser.newPage({
    viewport: { width, height: 700 },
    deviceScaleFactor: 2,
    timezoneId: options.timeZone,
  });
  const errors: string[] = [];
  const violations: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => {
    const [, violation] = /^CSP violation: (.*)/.exec(message.text()) ?? [];
    if (violation) violations.push(violation);
    if (message.type() === "error") errors.push(message.text());
  });
  await page.exposeFunction("callServerTool", (name: string, input: Fields) => {
    if (!tools.has(name) || !dialect.mayCall(tools.get(name)?._meta)) {
      throw new Error(`The host refused: ${name} is not callable from widgets`);
    }
    return client
      .callTool({ name, arguments: input })
      .then(({ _meta, ...result }) => (dropMeta || !_meta ? result : { ...result, _meta }));
  });
  await page.exposeFunction("keepState", (saved: Fields) => void (session && sessions.set(sessionKey, saved)));
  if (options.fakeClock) await page.clock.install();
  await page.setContent('<!doctype html><html lang="en"><title>Host</title><body style="margin:0"></body></html>');
  hostScript ??= buildHostScript();
  await page.addScriptTag({ content: await hostScript });
  await page.evaluate((start) => window.startHost(start.bridge, start), {
    bridge,
    html,
    bare,
    tool: options.namesTool ? tools.get(tool) : undefined,
    context: { theme, locale, displayMode, safeArea, maxHeight, deepLink, styles },
    saved: sessions.get(sessionKey),
  });

  async function sendResult({ _meta, ...result }: Fields) {
    const meta = session ? { ...(_meta as Fields), "openai/widgetSessionId": session } : _meta;
    const sent = meta && !dropMeta ? { ...result, _meta: meta } : result;
    await page.evaluate((given) => window.host.sendResult(given.sent, given.dropMeta), { sent, dropMeta });
  }
  async function setContext(context: Context) {
    await page.evaluate((sent) => window.host.setContext(sent), context);
  }

  return {
    page,
    frame: page.frameLocator("iframe[title=Widget]"),
    modal: page.frameLocator("iframe[title=Modal]"),
    errors,
    violations,
    heights: () => page.evaluate(() => window.heights),
    async run(input = {}) {
      await page.evaluate((sent) => window.host.sendInput(sent), input);
      await sendResult(await client.callTool({ name: tool, arguments: input }));
    },
    sendResult,
    setContext,
    setTheme: (next) => setContext({ theme: next }),
    setWidth: (next) => page.setViewportSize({ width: next, height: 700 }),
    seen: () => page.evaluate(() => window.seen),
  };
}
