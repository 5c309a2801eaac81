import assert from "node:assert/strict";
import { repoTool } from "./calls.js";
import { Connection, ERAS, type Era } from "./client.js";
import { EXAMPLES, githubDocument, MOCK, mcpUse, openapiPeers, ours } from "./contenders.js";
import { megabytesOf, type Program, type Running, start } from "./processes.js";
import { figure, interleave, type Options, target } from "./report.js";

interface Entry {
  readonly program: Program;
  readonly era: Era;
}
type Figures = Readonly<Record<"ms" | "MB", number>>;
type Check = (names: readonly string[]) => void;

export async function listTools(server: Running, era: Era): Promise<string[]> {
  const connection = new Connection(server.origin, era);
  await connection.handshake();
  return connection.toolNames().finally(() => connection.close());
}

async function firstList({ program, era }: Entry, check: Check): Promise<Figures> {
  const server = await start(program);
  const names = await listTools(server, era);
  const figures = { ms: performance.now() - server.startedAt, MB: megabytesOf(server.pid) };
  check(names);
  await server.stop();
  return figures;
}

async function race(
  own: Program,
  peers: readonly Program[],
  check: Check,
  judged: readonly (keyof Figures)[],
  rounds: number,
): Promise<void> {
  for (const program of [own, ...peers]) await firstList({ program, era: ERAS[0] }, check);
  const entries = [
    ...ERAS.map((era) => ({ program: own, era })),
    ...peers.map((program) => ({ program, era: ERAS[0] })),
  ];
  const results = await interleave<Entry, Figures>(entries, rounds, (entry) => firstList(entry, check));
  for (const unit of ["ms", "MB"] as const) {
    const medians = [...results].map(([{ program, era }, runs]) =>
      figure(
        `${program.name}, ${era}`,
        runs.map((run) => run[unit]),
        unit,
      ),
    );
    if (peers.length === 0 || !judged.includes(unit)) continue;
    const best = Math.min(...medians.slice(ERAS.length));
    for (const [index, era] of ERAS.entries())
      target(`${era}, ${unit} / best peer`, Number(medians[index]) / best, "at most", 1);
  }
}

export async function startGithub({ peers, rounds }: Options): Promise<void> {
  const mock = await start(MOCK);
  const own = ours([githubDocument(), "--base-url", mock.origin]);
  await race(own, peers ? openapiPeers(mock.origin) : [], repoTool, ["ms", "MB"], rounds);
  await mock.stop();
}

export async function startExamples({ peers, rounds }: Options): Promise<void> {
  const own = ours([EXAMPLES]);
  // A widget that has been read is built and in the cache.
  const builder = await start(own);
  const connection = new Connection(builder.origin, ERAS[1]);
  await connection.readResources();
  await connection.close();
  await builder.stop();
  const check: Check = (names) => assert(names.length >= 10, `only ${names.length} tools are listed`);
  await race(own, peers ? [mcpUse()] : [], check, ["ms"], rounds);
}
