import { type Browser, chromium } from "playwright-core";
import { browserOptions } from "./browser-options.js";
import { addressOf } from "./shared.js";

/**
 * The browser that all test files share, or with `own` a new one, for a test that changes the whole browser's settings.
 * The caller closes it, which in the shared one closes only the caller's pages.
 */
export async function launchBrowser({ own = false } = {}): Promise<Browser> {
  return own ? chromium.launch(browserOptions()) : chromium.connect(await addressOf("browser"));
}
