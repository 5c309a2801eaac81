import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];

function usualPlaces(): string[] {
  const { PROGRAMFILES, LOCALAPPDATA } = process.env;
  const windows = [PROGRAMFILES, process.env["PROGRAMFILES(X86)"], LOCALAPPDATA].flatMap((dir) =>
    dir ? [join(dir, "Google/Chrome/Application/chrome.exe"), join(dir, "Microsoft/Edge/Application/msedge.exe")] : [],
  );
  const mac = ["Google Chrome", "Chromium", "Microsoft Edge"].map(
    (app) => `/Applications/${app}.app/Contents/MacOS/${app}`,
  );
  return ["/usr/bin/chromium", "/snap/bin/chromium", "/opt/google/chrome/chrome", ...mac, ...windows];
}

function onPath(command: string): string[] {
  return (process.env.PATH ?? "").split(delimiter).flatMap((dir) => (dir ? join(dir, command) : []));
}

/** The browser that CHROME_BIN names or, when that is unset, one on the PATH or in a usual place. */
export function findBrowser(): string | undefined {
  const chosen = process.env.CHROME_BIN;
  const candidates = chosen ? [chosen, ...onPath(chosen)] : [...COMMANDS.flatMap(onPath), ...usualPlaces()];
  return candidates.find((path) => existsSync(path));
}

/** Finds a browser. Only root on Debian gets one installed; anyone else is told what to install. */
export function ensureBrowser(): string {
  const found = findBrowser();
  if (found) return found;
  if (process.env.CHROME_BIN) {
    throw new Error(`CHROME_BIN names ${process.env.CHROME_BIN}, which does not exist. Correct it or unset it.`);
  }
  if (process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    console.log("Installing Chromium for the browser tests");
    const options = { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } } as const;
    execFileSync("apt-get", ["update", "-qq"], options);
    execFileSync(
      "apt-get",
      ["install", "-y", "-qq", "--no-install-recommends", "chromium", "fonts-liberation"],
      options,
    );
  }
  const installed = findBrowser();
  if (installed) return installed;
  throw new Error(
    "The tests need Chrome or Chromium. Install one (on Debian: sudo apt-get install chromium), or set CHROME_BIN to its path.",
  );
}
