import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { eventually } from "./cli.js";

/** A process that has ended but was not yet collected by its parent counts as gone. */
export function isAlive(pid: number): boolean {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).startsWith("Z");
  } catch {
    return false;
  }
}

/** The process ids that a tool writes to `file`, once there are `count` of them. */
export function pidsIn(file: string, count: number): Promise<number[]> {
  return eventually(() => {
    const pids = existsSync(file) ? (readFileSync(file, "utf8").match(/\d+/g) ?? []).map(Number) : [];
    return pids.length >= count ? pids : undefined;
  });
}
