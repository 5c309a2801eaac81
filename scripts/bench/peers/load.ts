import type { Call } from "./calls.js";
import { Connection, type Era } from "./client.js";
import type { Running } from "./processes.js";
import { figure, interleave, type Options } from "./report.js";

export const CONNECTIONS = 16;

export interface Load {
  readonly name: string;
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

export function loadOn(server: Running, era: Era, call: Call, { handshake = true } = {}): Load {
  const run = async (seconds: number): Promise<number> => {
    const connections = Array.from({ length: CONNECTIONS }, () => new Connection(server.origin, era));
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
  return { name: `${server.name}, ${era}`, run };
}

/** Warms each load up, runs the rounds and prints the rates. Returns the way to look up a load's median. */
export async function compare(loads: readonly Load[], { rounds, seconds }: Options): Promise<(load: Load) => number> {
  for (const load of loads) await load.run(seconds);
  const rates = await interleave(loads, rounds, (load) => load.run(seconds));
  const medians = new Map([...rates].map(([load, values]) => [load, figure(load.name, values, "calls/s")]));
  return (load) => medians.get(load) ?? Number.NaN;
}
