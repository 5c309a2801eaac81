import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { repoTool } from "./calls.js";
import { Connection, REVISIONS, type Revision } from "./client.js";
import { githubDocument, MOCK, mcpUse, openapiPeers, ours } from "./contenders.js";
import { megabytesOf, type Program, type Running, scratchFolder, start } from "./processes.js";
import { figure, interleave, type Options, target } from "./report.js";

interface Entry {
  readonly program: Program;
  readonly revision: Revision;
}
type Figures = Readonly<Record<"ms" | "MB", number>>;
type Check = (names: readonly string[]) => void;
type Judge = (name: string, program: Program, unit: keyof Figures, bound: number) => void;

/** A server may write its cache after it has answered. */
const CACHE_WRITE_MS = 3000;

export async function listTools(server: Running, revision: Revision): Promise<string[]> {
  const connection = new Connection(server.origin, revision);
  await connection.handshake();
  return connection.toolNames().finally(() => connection.close());
}

async function firstList({ program, revision }: Entry, check: Check): Promise<Figures> {
  const server = await start(program);
  const names = await listTools(server, revision);
  const figures = { ms: performance.now() - server.startedAt, MB: megabytesOf(server.pid) };
  check(names);
  await server.stop();
  return figures;
}

/** Times each program's start, ours in both revisions, and returns the way to enter a row of ratios to the best peer. */
async function race(own: readonly Program[], peers: readonly Program[], check: Check, rounds: number): Promise<Judge> {
  for (const program of [...own, ...peers]) await firstList({ program, revision: REVISIONS[0] }, check);
  const entries = [
    ...own.flatMap((program) => REVISIONS.map((revision) => ({ program, revision }))),
    ...peers.map((program) => ({ program, revision: REVISIONS[0] })),
  ];
  const results = await interleave<Entry, Figures>(entries, rounds, (entry) => firstList(entry, check));
  const medians = [...results].map(([{ program, revision }, runs]) => {
    const median = (unit: keyof Figures): number =>
      figure(
        `${program.name}, ${revision}`,
        runs.map((run) => run[unit]),
        unit,
      );
    return { program, revision, ms: median("ms"), MB: median("MB") };
  });
  return (name, program, unit, bound) => {
    if (peers.length === 0) return;
    const best = Math.min(...medians.filter((row) => peers.includes(row.program)).map((row) => row[unit]));
    for (const row of medians)
      if (row.program === program) target(name, row[unit] / best, "at most", bound, row.revision);
  };
}

/** Our server with a cache that an earlier start has filled. */
async function withFullCache(options: Options, args: readonly string[]): Promise<Program> {
  const program = ours(options, [...args, "--cache-dir", scratchFolder()], "gptserve, from the cache");
  const server = await start(program);
  const connection = new Connection(server.origin, REVISIONS[1]);
  await connection.toolNames();
  // A widget that has been read is built and in the cache.
  await connection.readResources();
  await connection.close();
  await sleep(CACHE_WRITE_MS);
  await server.stop();
  return program;
}

export async function startGithub(options: Options): Promise<void> {
  const mock = await start(MOCK);
  const args = [githubDocument(), "--base-url", mock.origin];
  const first: Program = {
    name: "gptserve, first start",
    argv: (port) => ours(options, [...args, "--cache-dir", scratchFolder()]).argv(port),
  };
  const cached = await withFullCache(options, args);
  const judge = await race([first, cached], options.peers ? openapiPeers(mock.origin) : [], repoTool, options.rounds);
  judge("GitHub first start ÷ best peer", first, "ms", 1.3);
  judge("GitHub start from the cache ÷ best peer", cached, "ms", 0.7);
  judge("GitHub memory from the cache ÷ best peer", cached, "MB", 1);
  await mock.stop();
}

export async function startExamples(options: Options): Promise<void> {
  const own = await withFullCache(options, [join(options.checkout, "examples")]);
  const check: Check = (names) => assert(names.length >= 10, `only ${names.length} tools are listed`);
  const judge = await race([own], options.peers ? [mcpUse()] : [], check, options.rounds);
  judge("Examples start ÷ mcp-use", own, "ms", 1);
}
