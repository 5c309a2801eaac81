export interface Options {
  readonly rounds: number;
  readonly seconds: number;
  readonly calls: number;
  readonly peers: boolean;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? Number.NaN;
}

const format = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 2 : 0 });

/** Prints the median of the rounds with their range, and returns it. */
export function figure(name: string, values: readonly number[], unit: string): number {
  const median = percentile(values, 0.5);
  const range = values.length > 1 ? ` (${format(Math.min(...values))} to ${format(Math.max(...values))})` : "";
  console.log(`  ${name.padEnd(48)}${format(median).padStart(9)} ${unit}${range}`);
  return median;
}

export function target(name: string, value: number, relation: "at least" | "at most" | "under", bound: number): void {
  const met = { "at least": value >= bound, "at most": value <= bound, under: value < bound }[relation];
  console.log(`  ${met ? "met   " : "MISSED"}  ${name}: ${format(value)} (${relation} ${bound})`);
  if (!met) process.exitCode = 1;
}

/** Measures each entry once a round. Each round starts one entry later, so that none always goes first. */
export async function interleave<T, R>(
  entries: readonly T[],
  rounds: number,
  measure: (entry: T) => Promise<R>,
): Promise<Map<T, R[]>> {
  const results = new Map<T, R[]>(entries.map((entry) => [entry, []]));
  for (let round = 0; round < rounds; round++) {
    const first = round % entries.length;
    for (const entry of [...entries.slice(first), ...entries.slice(0, first)])
      results.get(entry)?.push(await measure(entry));
  }
  return results;
}
