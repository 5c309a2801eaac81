import { spawn } from "node:child_process";
import { join } from "node:path";
import { repoRoot } from "./files.js";

export interface CliOptions {
  env?: Record<string, string>;
  cwd?: string;
  /** Another copy of the command, such as an installed one. */
  bin?: string;
  stdin?: string;
}

export function startCli(args: string[], { env, cwd = repoRoot, bin, stdin }: CliOptions = {}) {
  const child = spawn(process.execPath, [bin ?? join(repoRoot, "dist/bundle/gptserve.js"), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
    });
  }
  child.stdin.on("error", () => {}).end(stdin);
  const exited = new Promise<number | null>((resolve) => child.on("close", resolve));
  return { child, printed, exited };
}

/** Runs `gptserve` to its end. */
export async function cli(args: string[], options?: CliOptions) {
  const { printed, exited } = startCli(args, options);
  return { code: await exited, ...printed };
}

/** Waits for something that another process brings about. The deadline only ends a test that would hang. */
export async function eventually<T>(check: () => T | Promise<T>, seconds = 30): Promise<NonNullable<T>> {
  const deadline = Date.now() + seconds * 1000;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`still false after ${seconds} s: ${check}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
