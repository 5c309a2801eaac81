import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { uniqueText } from "./calls.js";
import { REVISIONS } from "./client.js";
import { oursWith, SHELL_SCRIPT, shellTool } from "./contenders.js";
import { CONNECTIONS, compare, type Load, rate } from "./load.js";
import { scratchFile, start } from "./processes.js";
import { type Options, percentile, target } from "./report.js";
import { echoLoad } from "./wrk.js";

const PROBE = fileURLToPath(new URL("programs/health-probe.mjs", import.meta.url));

function bareSpawn(): Load {
  const script = scratchFile("bare.sh", SHELL_SCRIPT);
  const work = async (): Promise<void> => {
    const text = uniqueText();
    const child = spawn("/bin/sh", [script], { env: { TEXT: text }, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    child.stdout.on("data", (chunk: Buffer) => {
      output += chunk;
    });
    await once(child, "close");
    assert.equal(output, text);
  };
  return {
    name: "bare spawn",
    run: (seconds) =>
      rate(
        Array.from({ length: CONNECTIONS }, () => work),
        seconds,
      ),
  };
}

/** Adds the times of /healthz during each run of a load. */
function probed({ name, pid, run }: Load, origin: string): Load & { readonly times: number[][] } {
  const times: number[][] = [];
  const watched = async (seconds: number): Promise<number> => {
    const probe = spawn(process.execPath, [PROBE, origin], { stdio: ["pipe", "pipe", "inherit"] });
    const lines = createInterface(probe.stdout)[Symbol.asyncIterator]();
    await lines.next();
    const result = await run(seconds).finally(() => probe.stdin.end());
    times.push(JSON.parse((await lines.next()).value) as number[]);
    return result;
  };
  return { name, pid, run: watched, times };
}

export async function shell(options: Options): Promise<void> {
  const server = await start(oursWith(options, "shell.gpt", shellTool("say", SHELL_SCRIPT)));
  const floor = bareSpawn();
  const own = REVISIONS.map((revision) =>
    probed(echoLoad(server, revision, { tool: "say", repeats: true }), server.origin),
  );
  const rateOf = await compare([floor, ...own], options);
  for (const [index, load] of own.entries()) {
    const times = load.times.slice(-options.rounds).flat();
    target("Shell calls ÷ bare spawn", rateOf(load) / rateOf(floor), "at least", 0.8, REVISIONS[index]);
    target("/healthz meanwhile, p99 in ms", percentile(times, 0.99), "under", 20, REVISIONS[index]);
  }
  await server.stop();
}
