import { type Browser, chromium } from "playwright-core";
import { ensureBrowser } from "../../scripts/browser.js";

/** A headless browser that makes no connections of its own. The caller closes it. */
export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: ensureBrowser(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
