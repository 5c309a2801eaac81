import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { CHECKERS, outsidePackage } from "../../scripts/outside-packages.js";
import { folder } from "./files.js";

/** Runs the real MCP Inspector CLI and returns its result. Rejects if it exits with an error. */
export async function inspect(url: string, ...args: string[]) {
  const bin = join(outsidePackage(CHECKERS.inspector), ".bin/mcp-inspector");
  const env = { ...process.env, MCP_INSPECTOR_SECRET_STORE: "memory", MCP_STORAGE_DIR: folder() };
  const { stdout } = await promisify(execFile)(bin, ["--cli", url, "--format", "json", ...args], {
    env,
    maxBuffer: 2 ** 26,
  });
  return JSON.parse(stdout).result;
}
