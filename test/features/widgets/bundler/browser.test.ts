import { symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../../../support/browser.js";
import { folder, repoRoot } from "../../../support/files.js";
import { openWidget } from "../../../support/host/index.js";
import { connect, serve } from "../../../support/serve.js";

const exposed = "export const widgetMetadata = { exposeAsTool: true };";
const FILES = {
  "tool.gpt": "Name: plain\nMetadata: widget: plain\n\n#!sys.echo\nhello\n",
  "widgets/plain.html": `<link rel="stylesheet" href="_parts/plain.css"><script defer src="_parts/classic.js"></script>
    <h1></h1><p></p><script type="module">import text from "./_parts/text.ts"; document.querySelector("p").append(text)</script>`,
  "widgets/_parts/plain.css": "h1 { margin-left: 7px }",
  "widgets/_parts/classic.js": 'var title = "classic </script>"; document.querySelector("h1").append(window.title);',
  "widgets/_parts/text.ts": 'export default "from a module" as string;',
  "widgets/styled/a.css": '@import "tailwindcss";\n@import "@openai/apps-sdk-ui/css";',
  "widgets/styled/part.tsx": 'export default () => <p className="pl-[13px] dark:pl-[17px]">part</p>;',
  "widgets/styled/widget.tsx": `import "./a.css";
    import { Button } from "@openai/apps-sdk-ui/components/Button";
    import Part from "./part";
    ${exposed}
    export default () => <><Part /><Button color="primary">Order</Button></>;`,
  "widgets/routed.tsx": `import { Link, MemoryRouter, Route, Routes, useParams } from "react-router";
    import { z } from "zod";
    ${exposed}
    const Pizza = () => <h1>Pizza {z.object({ id: z.string() }).parse(useParams()).id}</h1>;
    export default () => <MemoryRouter><Routes>
      <Route path="/" element={<Link to="/pizzas/7">Open</Link>} /><Route path="/pizzas/:id" element={<Pizza />} />
    </Routes></MemoryRouter>;`,
};

let browser: Browser;
let client: Client;
beforeAll(async () => {
  const dir = folder(FILES);
  symlinkSync(join(repoRoot, "node_modules"), join(dir, "node_modules"));
  const server = await serve(["--strict", dir]);
  [browser, client] = await Promise.all([launchBrowser(), connect(server.url)]);
}, 180_000);
afterAll(() => browser?.close());

const open = (tool: string) => openWidget(browser, { client, tool, bridge: "window.openai" });
const styleOf = (element: Element, name: string) => getComputedStyle(element).getPropertyValue(name);

test("Tailwind and the Apps SDK components are styled, in the host's theme", async () => {
  const { frame, errors, violations, setTheme } = await open("styled");
  expect(await frame.getByText("part").evaluate(styleOf, "padding-left")).toBe("13px");
  expect(await frame.getByRole("button").evaluate(styleOf, "height")).toBe("32px");
  await setTheme("dark");
  await expect.poll(() => frame.getByText("part").evaluate(styleOf, "padding-left")).toBe("17px");
  expect([...errors, ...violations]).toEqual([]);
});

test("a memory router navigates, and zod parses without eval", async () => {
  const { frame, errors, violations } = await open("routed");
  await frame.getByRole("link").click();
  expect(await frame.getByRole("heading").textContent()).toBe("Pizza 7");
  expect([...errors, ...violations]).toEqual([]);
});

test("an HTML widget holds its scripts and styles", async () => {
  const { frame, errors, violations } = await open("plain");
  await frame.getByText("from a module").waitFor();
  expect(await frame.getByText("classic </script>").evaluate(styleOf, "margin-left")).toBe("7px");
  expect([...errors, ...violations]).toEqual([]);
});
