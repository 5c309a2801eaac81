import type { Call } from "./calls.js";
import { Connection, type Revision } from "./client.js";
import { cpuMicroseconds, type Running } from "./processes.js";
import { figure, interleave, type Options, percentile } from "./report.js";

export const CONNECTIONS = 16;

export interface Load {
  readonly name: string;
  /** The server whose CPU time is reported. */
  readonly pid?: number;
  /** Works for that long, and returns the calls a second. */
  readonly run: (seconds: number) => Promise<number>;
}

export async function rate(workers: readonly (() => Promise<void>)[], seconds: number): Promise<number> {
  const start = performance.now();
  let calls = 0;
  await Promise.all(
    workers.map(async (work) => {
      for (; performance.now() - start < seconds * 1000; calls++) await work();
    }),
  );
  return (calls * 1000) / (performance.now() - start);
}

export function loadOn(server: Running, revision: Revision, call: Call, { handshake = true } = {}): Load {
  const run = async (seconds: number): Promise<number> => {
    const connections = Array.from({ length: CONNECTIONS }, () => new Connection(server.origin, revision));
    try {
      if (handshake) await Promise.all(connections.map((connection) => connection.handshake()));
      if (server.streams) await Promise.all(connections.map((connection) => connection.listen()));
      return await rate(
        connections.map((connection) => () => call(connection)),
        seconds,
      );
    } catch (cause) {
      throw new Error(`a call to ${server.name} failed`, { cause });
    } finally {
      await Promise.all(connections.map((connection) => connection.close()));
    }
  };
  return { name: `${server.name}, ${revision}`, pid: server.pid, run };
}

/** Warms each load up, runs the rounds and prints the rates. Returns the way to look up a load's median. */
export async function compare(loads: readonly Load[], { rounds, seconds }: Options): Promise<(load: Load) => number> {
  for (const load of loads) await load.run(seconds);
  const results = await interleave(loads, rounds, async ({ run, pid }) => {
    const before = cpuMicroseconds(pid);
    const rate = await run(seconds);
    return { rate, cpu: (cpuMicroseconds(pid) - before) / (rate * seconds) };
  });
  const medians = new Map<Load, number>();
  for (const [load, runs] of results) {
    const cpu = percentile(
      runs.map((run) => run.cpu),
      0.5,
    );
    const unit = cpu ? `calls/s at ${Math.round(cpu)} µs of CPU` : "calls/s";
    medians.set(
      load,
      figure(
        load.name,
        runs.map((run) => run.rate),
        unit,
      ),
    );
  }
  return (load) => medians.get(load) ?? Number.NaN;
}
