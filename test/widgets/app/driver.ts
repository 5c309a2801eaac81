// What a user does in the `app` widget, by the names that they see. None of it knows any API.
import { afterAll, expect, onTestFinished } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { folder } from "../../support/files.js";
import { type HostOptions, openWidget } from "../../support/host/index.js";
import { connect, serve } from "../../support/serve.js";

const browser = await launchBrowser();
afterAll(() => browser.close());

/** Serves a document as the manual says to. */
export async function serveApp(document: object, flags: string[] = [], files = {}) {
  const cwd = folder({ "api.json": JSON.stringify(document), ...files });
  return connect((await serve(["api.json", "--default-widget", "app", ...flags], { cwd })).url);
}

export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 20_000 });

/** Shows the widget for the model's call of `tool`. With `result`, the host shows that again, as after a reload. */
export async function openApp({ input = {}, result, ...options }: Partial<HostOptions> & { input?; result? }) {
  const widget = await openWidget(browser, { bridge: "MCP Apps", width: 760, ...options } as HostOptions);
  onTestFinished(async () => {
    await widget.page.close();
    expect({ errors: widget.errors, violations: widget.violations }).toEqual({ errors: [], violations: [] });
  });
  const { frame, page } = widget;
  if (result) {
    await page.evaluate((sent) => window.host.sendInput(sent), input);
    await widget.sendResult(result);
  } else await widget.run(input);
  const button = (name: string) => frame.getByRole("button", { name, exact: true });
  const titles = () => frame.locator('td[data-part="title"]').allInnerTexts();
  return {
    ...widget,
    button,
    titles,
    press: (name: string) => button(name).click(),
    field: (name: string) => frame.getByLabel(new RegExp(`^${name}\\b`)).first(),
    sees: (text: string | RegExp) => frame.getByText(text).first().waitFor(),
    isAt: (title: string) => frame.getByRole("heading", { level: 1, name: title, exact: true }).waitFor(),
    confirm: (name: string) => frame.getByRole("alertdialog").getByRole("button", { name }).click(),
    focused: () =>
      frame.locator(":root").evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent),
    told: async () => JSON.parse((await widget.seen()).modelContext ?? "{}"),
    /** Presses More until it is gone. */
    async pageToEnd() {
      await eventually(titles).not.toEqual([]);
      while (await button("More").isVisible()) {
        const before = (await titles()).length;
        await button("More").click();
        await eventually(async () => (await titles()).length > before || !(await button("More").isVisible())).toBe(
          true,
        );
      }
      return titles();
    },
  };
}

export const numbered = (word: string, count: number) => Array.from({ length: count }, (_, n) => `${word} ${n + 1}`);

/** The requests that could change something, as an API received them. */
export const writesTo = ({ requests }) =>
  requests
    .filter(({ method }) => method !== "GET")
    .map(({ method, url, text }) => [method, url, text && JSON.parse(text)]);
