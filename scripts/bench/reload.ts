// Times a save under `gptserve dev` until its effect is on the playground's screen.
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type Locator } from "playwright-core";
import { ensureBrowser } from "../browser.js";

const ROUNDS = 9;
const dir = mkdtempSync(join(tmpdir(), "gptserve-bench-"));
const saveWidget = (text: string): void =>
  writeFileSync(join(dir, "widgets/hello.tsx"), `export default function Hello() { return <p>${text}</p>; }`);
const saveTools = (name: string): void =>
  writeFileSync(
    join(dir, "app.gpt"),
    `Name: hello\nMetadata: widget: hello\n#!sys.echo\n{}\n---\nName: ${name}\n#!sys.echo`,
  );
mkdirSync(join(dir, "widgets"));
saveWidget("start");
saveTools("start");
const env = { ...process.env, XDG_CACHE_HOME: join(dir, ".cache"), XDG_DATA_HOME: join(dir, ".data") };
const server = spawn(process.execPath, ["dist/bundle/gptserve.js", "dev", dir, "--port", "0"], {
  env,
  stdio: ["ignore", "pipe", "ignore"],
});
const browser = await chromium.launch({ executablePath: ensureBrowser() });

async function playgroundUrl(): Promise<string> {
  for await (const line of createInterface(server.stdout)) if (line.startsWith("Playground: ")) return line.slice(12);
  throw new Error("gptserve dev did not start");
}

async function measure(
  save: (text: string) => void,
  shown: (text: string) => Locator,
): Promise<Record<string, number>> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    await sleep(500);
    const text = `saved_${round}`;
    const started = performance.now();
    save(text);
    // Playwright's own waiting polls too slowly to time with.
    while (!(await shown(text).isVisible())) {
      if (performance.now() - started > 30_000) throw new Error("the save never showed");
      await sleep(10);
    }
    times.push(Math.round(performance.now() - started));
  }
  times.sort((a, b) => a - b);
  return { "median, ms": times[ROUNDS >> 1] ?? 0, "slowest, ms": times.at(-1) ?? 0 };
}

try {
  const page = await browser.newPage();
  await page.goto(await playgroundUrl());
  const button = (name: string): Locator => page.getByRole("button", { name, exact: true });
  const inWidget = (text: string): Locator => page.frameLocator('iframe[title="Widget"]').getByText(text);
  await button("hello").click();
  await button("Run").click();
  await inWidget("start").waitFor();
  console.table({ widget: await measure(saveWidget, inWidget), ".gpt file": await measure(saveTools, button) });
} finally {
  await browser.close();
  server.kill();
  rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
}
