import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";

/** Signals a process, or a group for a negative id. False when there is none. */
export function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

function childrenLookup(): (pid: number) => number[] {
  if (existsSync(`/proc/${process.pid}/task/${process.pid}/children`)) {
    const read = (pid: number, task: string): string[] =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" ");
    return (pid) => readdirSync(`/proc/${pid}/task`).flatMap((task) => read(pid, task).filter(Boolean).map(Number));
  }
  const table = execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n");
  const pairs = table.map((row) => row.trim().split(/\s+/).map(Number));
  return (pid) => pairs.flatMap(([child, parent]) => (parent === pid && child ? [child] : []));
}

/** All that to signal for a group leader: its group, and its descendants, which may have left the group. */
export function treeOf(leader: number): number[] {
  const found = new Set([leader]);
  let childrenOf: ((pid: number) => number[]) | undefined;
  for (const pid of found) {
    try {
      childrenOf ??= childrenLookup();
      for (const child of childrenOf(pid)) found.add(child);
    } catch {
      // It ended meanwhile, or there is no ps; the group is signalled anyway.
    }
  }
  return [...found].flatMap((pid) => [-pid, pid]);
}
