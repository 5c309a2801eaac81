import { spawn } from "node:child_process";
import { afterAll } from "vitest";
import { call } from "../../support/serve.js";

const children = [];
afterAll(() => {
  for (const child of children) child.kill("SIGKILL");
});

/** Starts a server, and waits until `isReady` says so. It is ended with the test file. */
export async function startProgram(program: string, args: string[], isReady, options = {}) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  children.push(child);
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (log = (log + data).slice(-8000)));
  for (let tries = 0; tries < 900 && child.exitCode === null; tries++) {
    if (await isReady().catch(() => false)) return;
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  throw new Error(`${program} did not start:\n${log}`);
}

export const answers = (url: string, headers?) => async () => (await fetch(url, { headers })).ok;

/** A tool's result, which must not be an error, as data. */
export async function succeed(client, name: string, args = {}) {
  const result = await call(client, name, args);
  if (result.isError) throw new Error(`${name} failed: ${result.text}`);
  return result.structuredContent;
}

/** The rows of one reply, read as its own words say: those that it shows, then `gptserve_result` to the end. */
export async function allRows(client, first, key: string, fields?: string[]) {
  const rows = [...first[key]];
  for (let more = first.gptserve_more; more; ) {
    const page = await succeed(client, "gptserve_result", { ...more, fields });
    rows.push(...page.items);
    more = page.gptserve_more;
  }
  return rows;
}
