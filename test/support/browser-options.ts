import { ensureBrowser } from "../../scripts/browser.js";

/** For a headless browser that makes no connections of its own. */
export const browserOptions = () => ({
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
