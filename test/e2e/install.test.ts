import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { folder, repoRoot } from "../support/files.js";
import { openWidget } from "../support/host/index.js";
import { appTools, connect, serve } from "../support/serve.js";

const USER_APP = {
  "hello.gpt": `Name: hello
Parameter: who: Whom to greet
Metadata: widget: greeting

#!/usr/bin/env node
console.log(JSON.stringify({ greeting: "Hello, " + process.env.WHO }));
`,
  "widgets/greeting.tsx": `
    import { useToolResult } from "gptserve/widget";
    import { Badge } from "gptserve/widget/ui";
    import { z } from "zod";
    export const widgetMetadata = { description: "A greeting", props: z.object({ greeting: z.string() }) };
    export default () => <h1><Badge>{useToolResult().output?.greeting}</Badge></h1>;`,
};

async function run(cwd: string, command: string, ...args: string[]) {
  // `npm test` and git hooks set variables that would point these commands back at the checkout.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(GIT_|npm_config_local_prefix$)/.test(name));
  return (await promisify(execFile)(command, args, { cwd, env: Object.fromEntries(inherited) })).stdout;
}

/** What a clone would hold once the working tree is committed: no ignored file, so nothing built. */
async function copyOfCheckout() {
  const copy = folder();
  for (const file of (await run(repoRoot, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split(
    "\0",
  )) {
    if (file && existsSync(join(repoRoot, file))) cpSync(join(repoRoot, file), join(copy, file));
  }
  return copy;
}

async function packed() {
  const copy = await copyOfCheckout();
  symlinkSync(join(repoRoot, "node_modules"), join(copy, "node_modules"), "junction");
  await run(copy, "npm", "pack");
  return join(copy, readdirSync(copy).find((name) => name.endsWith(".tgz")) as string);
}

async function gitUrl() {
  const copy = await copyOfCheckout();
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
  await run(copy, "git", "init", "--quiet");
  await run(copy, "git", "add", ".");
  await run(copy, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "-m", "Copy");
  return `git+${pathToFileURL(copy)}`;
}

test.for([
  ["npm pack", packed],
  ["a git URL", gitUrl],
] as const)(
  "installed from %s, it serves a user's folder with its own widget",
  { timeout: 600_000 },
  async ([, spec]) => {
    const home = folder({ "package.json": '{"private": true}' });
    await run(home, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await spec());

    const server = await serve(["."], { cwd: folder(USER_APP), bin: join(home, "node_modules/.bin/gptserve") });
    onTestFinished(() => server.stop());
    const client = await connect(server.url);
    onTestFinished(() => client.close());
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());

    const tools = await appTools(client);
    expect(tools).toMatchObject([{ name: "hello", inputSchema: { properties: { who: { type: "string" } } } }]);
    const widget = await openWidget(browser, { client, bridge: "MCP Apps", tool: "hello" });
    await widget.run({ who: "Ada" });
    await widget.frame.getByRole("heading", { name: "Hello, Ada" }).waitFor();
    const badge = widget.frame.getByText("Hello, Ada");
    expect(await badge.evaluate((element) => getComputedStyle(element).fontSize)).toBe("12px");
    expect(widget.errors).toEqual([]);

    const kit = join(home, "node_modules/gptserve/dist/widgets/kit");
    const types = readdirSync(kit, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".d.ts"));
    expect(types).toContain("index.d.ts");
    expect(types.filter((name) => readFileSync(join(kit, name), "utf8").includes('/ext-apps"'))).toEqual([]);
  },
);
