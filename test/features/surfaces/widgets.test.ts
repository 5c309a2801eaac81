import { text } from "node:stream/consumers";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../support/browser.js";
import { folder } from "../../support/files.js";
import { BRIDGES, openWidget } from "../../support/host/index.js";
import { connect, type Served, serve } from "../../support/serve.js";
import { expectAccessible } from "../playground/accessible.js";

const EDITOR = `import { useState } from "react";
import { useDeepLink, useDisplayMode, useOpenedFile, useToolResult } from "gptserve/widget";

export default function Editor() {
  const isBytes = useToolResult().input?.file?.name.endsWith(".bin");
  const file = useOpenedFile(isBytes ? "bytes" : "text");
  const [outcomes, setOutcomes] = useState([]);
  const save = (content, options) =>
    file.save(content, options).then((saved) => setOutcomes((all) => [...all, Object.values(saved).join(" ")]));
  return (
    <div style={{ padding: 16 }}>
      <p>At {useDeepLink() ?? "no link"} in {useDisplayMode()[0]}</p>
      {file && <p>{file.name}: {file.error ?? String(file.content)}</p>}
      <output>{outcomes.join(", ")}</output>
      <button onClick={() => save(isBytes ? file.content.toReversed() : file.content + "!")}>Save</button>
      <button onClick={() => [save("one"), save("two")]}>Twice</button>
      <button onClick={() => save("mine", { overwrite: true })}>Overwrite</button>
      <button onClick={() => save("x".repeat(200))}>Grow</button>
      <button onClick={() => file.reload()}>Reload</button>
    </div>
  );
}
`;

let browser: Browser;
let server: Served;
let client: Awaited<ReturnType<typeof connect>>;

beforeAll(async () => {
  const dir = folder({
    "main.gpt": `Name: notes
Metadata: widget: editor
Metadata: readOnly: true
Metadata: entryPoint: global, .txt, .bin
Metadata: entryIcon: notes.svg

#!sys.echo
{}
`,
    "notes.svg": `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20" fill="none" stroke="currentColor" stroke-width="1.5"><rect x="4" y="2" width="12" height="16" rx="2"/><path d="M7 7h6M7 11h6"/></svg>`,
    "widgets/editor.tsx": EDITOR,
  });
  [browser, server] = await Promise.all([launchBrowser(), serve([dir], { command: "dev" })]);
  client = await connect(server.url);
}, 180_000);
afterAll(() => browser?.close());

describe.each(BRIDGES)("under %s", (bridge) => {
  async function open(options = {}) {
    const widget = await openWidget(browser, { client, bridge, tool: "notes", ...options });
    onTestFinished(() => widget.page.close());
    const shows = (text: string) => widget.frame.getByText(text, { exact: true }).waitFor();
    const press = (name: string) => widget.frame.getByRole("button", { name }).click();
    const put = (file: object) =>
      widget.page.evaluate((given) => Object.assign(window.seen, given), {
        file: { uri: "host://a", version: 1, ...file },
      });
    const openFile = (name: string, resourceUri = "host://a") => widget.run({ file: { name, resourceUri } });
    return { ...widget, shows, press, put, openFile };
  }

  test("a widget gets the link that opened it, and each later one", async () => {
    const { shows, setContext, errors } = await open({ deepLink: "/parts?tag=bolt" });
    await shows("At /parts?tag=bolt in inline");
    await setContext({ deepLink: "/parts/7" });
    await setContext({ deepLink: "javascript:1" });
    await setContext({ displayMode: "fullscreen" });
    await shows("At /parts/7 in fullscreen");
    expect(errors).toEqual([]);
  });

  test("a file is read and saved, and another's change is replaced only on purpose", async () => {
    const { shows, press, put, openFile, seen } = await open();
    await put({ text: "héllo", writable: true });
    await openFile("a.txt");
    await shows("a.txt: héllo");
    await press("Save");
    await shows("a.txt: héllo!");
    await press("Twice");
    await shows("saved, saved, saved");
    expect((await seen()).file.text).toBe("two");

    await put({ text: "theirs", writable: true, version: 9 });
    await press("Save");
    await press("Save");
    await shows("saved, saved, saved, conflict, conflict");
    expect((await seen()).file.text).toBe("theirs");
    await press("Reload");
    await shows("a.txt: theirs");
    await put({ text: "newer", writable: true, version: 10 });
    await press("Overwrite");
    await press("Grow");
    await shows("saved, saved, saved, conflict, conflict, saved, too-large 100");
    expect((await seen()).file.text).toBe("mine");
  });

  test("bytes survive, and a file that is read-only or gone says so", async () => {
    const { shows, press, put, openFile, seen } = await open();
    await put({ blob: btoa("\x00\x80\xff"), writable: true });
    await openFile("a.bin");
    await shows("a.bin: 0,128,255");
    await press("Save");
    await shows("saved");
    expect(atob((await seen()).file.blob)).toBe("\xff\x80\x00");

    await put({ uri: "host://b", blob: Buffer.from("fixé").toString("base64") });
    await openFile("b.txt", "host://b");
    await shows("b.txt: fixé");
    await press("Overwrite");
    await shows("saved, error The host does not allow saving this file.");
    await openFile("c.txt", "host://c");
    await shows("c.txt: No file at host://c");
  });

  test("the playground opens entry points full screen, follows links and opens files", async () => {
    const page = await browser.newPage({ viewport: { width: 1360, height: 800 } });
    onTestFinished(() => page.close());
    await page.goto(`${server.origin}/playground`);
    const frame = page.frameLocator('iframe[title="Widget"]');
    const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
    await press(bridge);
    await press("Notes Sidebar");
    await frame.getByText("At no link in fullscreen").waitFor();
    await page.getByLabel("Deep link").fill("https://chatgpt.com/plugins/x/app/notes?path=%2Fparts%3Ftag%3Dbolt");
    await press("Follow link");
    await frame.getByText("At /parts?tag=bolt in fullscreen").waitFor();
    await expectAccessible(page, "entry");
    await press("Back to the page");
    await frame.getByText("At /parts?tag=bolt in inline").waitFor();
    await expectAccessible(page, "entries");

    await press("Notes .txt .bin");
    await page
      .getByLabel("File to open")
      .setInputFiles({ name: "to do.txt", mimeType: "text/plain", buffer: Buffer.from("café") });
    await frame.getByText("to do.txt: café").waitFor();
    await frame.getByRole("button", { name: "Save" }).click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByText("Download what was saved").click(),
    ]);
    expect(await text(await download.createReadStream())).toBe("café!");
    await expectAccessible(page, "file");
  });
});
