import { join } from "node:path";
import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import axe from "axe-core";
import type { Browser, FrameLocator } from "playwright-core";
import { expect } from "vitest";
import { repoRoot } from "../support/files.js";
import { BRIDGES, type HostedWidget, openWidget } from "../support/host/index.js";

interface Check {
  client: Client;
  tool: string;
  input?: Record<string, unknown>;
  /** Resolves once the widget shows its result. */
  ready(frame: FrameLocator): Promise<unknown>;
}

/** Serious and critical axe findings (all of them, if `isStrict`), and sideways overflow, in the widget as it now stands. */
export async function faultsOf({ frame }: Pick<HostedWidget, "frame">, { isStrict = false } = {}): Promise<string[]> {
  const root = frame.locator(":root");
  if (await root.evaluate(() => !("axe" in window))) {
    const inner = await (await frame.owner().elementHandle())?.contentFrame();
    await inner?.evaluate(`${axe.source};0`);
  }
  return root.evaluate(async (html, takesAll) => {
    const fading = document.getAnimations().filter((animation) => animation instanceof CSSTransition);
    await Promise.allSettled(fading.map((animation) => animation.finished));
    const inPage = (window as unknown as { axe: typeof axe }).axe;
    const { violations } = await inPage.run(document, { resultTypes: ["violations"], preload: false, iframes: false });
    const faults = violations
      .filter(({ impact }) => takesAll || impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 120)} ${node.failureSummary}`));
    if (html.scrollWidth > html.clientWidth) faults.push(`${html.scrollWidth} px of content in ${html.clientWidth}`);
    return faults;
  }, isStrict);
}

/**
 * Shows a tool's widget under both bridges, in light and dark, at 360 and 800 px, and expects no fault, console error
 * or CSP violation. With SCREENSHOTS=1 it saves test-results/screens/TOOL-THEME-WIDTH.png.
 */
export async function checkWidget(browser: Browser, { client, tool, input, ready }: Check): Promise<void> {
  for (const bridge of BRIDGES) {
    const { page, frame, run, setTheme, errors, violations } = await openWidget(browser, {
      client,
      bridge,
      tool,
      width: 800,
    });
    try {
      await run(input);
      await ready(frame);
      for (const width of [800, 360]) {
        await page.setViewportSize({ width, height: 900 });
        await expect.poll(() => frame.locator(":root").evaluate(() => innerWidth), { timeout: 20_000 }).toBe(width);
        for (const theme of ["light", "dark"] as const) {
          await setTheme(theme);
          await frame.locator(`:root[data-theme="${theme}"]`).waitFor({ state: "attached" });
          const faults = await faultsOf({ frame });
          if (process.env.SCREENSHOTS && bridge === BRIDGES[0]) {
            const path = join(repoRoot, "test-results/screens", `${tool}-${theme}-${width}.png`);
            await frame.owner().screenshot({ path, scale: "css" });
          }
          expect(faults, `${tool}, ${bridge}, ${theme}, ${width} px`).toEqual([]);
        }
      }
      expect({ errors, violations }, `${tool}, ${bridge}`).toEqual({ errors: [], violations: [] });
    } finally {
      await page.close();
    }
  }
}
