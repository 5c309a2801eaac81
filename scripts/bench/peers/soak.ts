import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type Call, commandCall, echoCall, repoCall, repoTool } from "./calls.js";
import { Connection, REVISIONS, type Revision } from "./client.js";
import { echoTools, githubDocument, MOCK, ours, SHELL_SCRIPT, shellTool } from "./contenders.js";
import { CONNECTIONS } from "./load.js";
import { family, liveProcesses, megabytesOf, type ProcessRow, type Running, scratchFile, start } from "./processes.js";
import { figure, type Options, target } from "./report.js";
import { listTools } from "./start-up.js";

const ABANDON_AFTER_MS = 20;
/** Longer than the grace that a stopped command gets. */
const SETTLE_MS = 2000;
/** An argument that tells this run's abandoned commands from all other processes, even once they are orphans. */
const HANG = `sleep 300.${process.pid}`;

/** Of 200 calls, 180 are completed (2 commands, 20 operations, 158 echoes) and 20 abandoned (1 command, 19 operations). */
function mix(operation: string): (index: number) => { call: Call; abandon: boolean } {
  return (index) => {
    if (index % 10 === 0)
      return { call: index % 200 ? repoCall(operation, "slow") : commandCall("hang"), abandon: true };
    if (index % 10 === 5) return { call: repoCall(operation), abandon: false };
    return { call: index % 100 === 1 ? commandCall("say") : echoCall("echo0"), abandon: false };
  };
}

/** Hangs up on a call that is under way. It must not have ended by then. */
async function abandonCall(server: Running, revision: Revision, call: Call): Promise<void> {
  const connection = new Connection(server.origin, revision);
  try {
    if (await Promise.race([call(connection).then(() => true), sleep(ABANDON_AFTER_MS, false)]))
      throw new Error("a call ended before it was abandoned");
  } finally {
    await connection.close();
  }
}

async function drive(server: Running, pick: ReturnType<typeof mix>, count: number, errors: unknown[]): Promise<void> {
  let next = 0;
  const worker = async (revision: Revision): Promise<void> => {
    const connection = new Connection(server.origin, revision);
    await connection.handshake();
    while (next < count) {
      const { call, abandon } = pick(next++);
      await (abandon ? abandonCall(server, revision, call) : call(connection)).catch((error) => errors.push(error));
    }
    await connection.close();
  };
  await Promise.all(
    REVISIONS.flatMap((revision) => Array.from({ length: CONNECTIONS / REVISIONS.length }, () => worker(revision))),
  );
  await sleep(SETTLE_MS);
}

function filesIn({ temp }: Running): number {
  return readdirSync(temp, { recursive: true }).length;
}

export async function soak(options: Options): Promise<void> {
  const { calls } = options;
  const mock = await start(MOCK);
  const tools = [echoTools(10), shellTool("say", SHELL_SCRIPT), shellTool("hang", HANG)].join("---\n");
  const server = await start(
    ours(options, [scratchFile("soak.gpt", tools), githubDocument(), "--base-url", mock.origin]),
  );
  const pick = mix(repoTool(await listTools(server, REVISIONS[0])));
  const errors: unknown[] = [];
  const early = Math.ceil(calls / 10);
  await drive(server, pick, early, errors);
  const before = figure(`RSS after ${early} calls`, [megabytesOf(server.pid)], "MB");
  const filesBefore = filesIn(server);
  await drive(server, pick, calls - early, errors);
  const after = figure(`RSS after ${calls} calls`, [megabytesOf(server.pid)], "MB");
  if (errors.length > 0) console.log("  The first error:", errors[0]);
  target("Soak: errors", errors.length, "at most", 0);
  target("Soak: RSS at the end / after a tenth", after / before, "at most", 1.1);
  const isCommand = ({ command }: ProcessRow): boolean => command === HANG || command.includes(server.temp);
  target("Soak: commands still running", liveProcesses().filter(isCommand).length, "at most", 0);
  target("Soak: temporary files gained", filesIn(server) - filesBefore, "at most", 0);
  const pids = family(server.pid).map(({ pid }) => pid);
  await server.stop();
  await sleep(SETTLE_MS);
  const left = liveProcesses().filter((row) => isCommand(row) || pids.includes(row.pid));
  target("Soak: processes left after the stop", left.length, "at most", 0);
  target("Soak: temporary files left after the stop", filesIn(server), "at most", 0);
  await mock.stop();
}
