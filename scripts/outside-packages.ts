import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { installedOnce } from "./outside-programs.js";

/** Others' programs that check our work. They are large or declare a newer Node, so they are not dependencies. */
export const CHECKERS = {
  inspector: "@modelcontextprotocol/inspector@2.12.0",
  github: "@octokit/openapi@24.0.0",
  prism: "@stoplight/prism-cli@5.14.2",
  conformance: "@modelcontextprotocol/conformance@0.1.13",
} as const;

/** Installs a package once in a folder of its own, and returns that folder's node_modules. */
export function outsidePackage(spec: string): string {
  const installed = installedOnce(spec, (dir) => {
    writeFileSync(join(dir, "package.json"), "{}");
    const quiet = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", ["install", "--prefix", dir, ...quiet, spec], { cwd: dir, stdio: ["ignore", 2, 2] });
  });
  return join(installed, "node_modules");
}
