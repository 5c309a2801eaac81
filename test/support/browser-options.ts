import { ensureBrowser } from "../../scripts/browser.js";

/** Chromium would load its address bar's pages for each page of ours, which costs more than most tests. */
const ADDRESS_BAR = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "PreloadTopChromeWebUI"];
/** Our list replaces Playwright's, so it repeats those of them that apply on Linux. */
const PLAYWRIGHTS = [
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "PaintHolding", "LensOverlay"],
  ...["HttpsUpgrades", "HttpsFirstBalancedModeAutoEnable", "ThirdPartyStoragePartitioning", "MediaRouter"],
  ...["SuppressFullscreenFromUnfocusedView", "AvoidCorsURLLoaderRestartOnRedirect", "OptimizationHints"],
  ...["NetworkTimeServiceQuerying", "AimEnabled", "PreconnectToSearch"],
];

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
    `--disable-features=${[...ADDRESS_BAR, ...PLAYWRIGHTS]}`,
  ],
});
