export interface Options {
  readonly rounds: number;
  readonly seconds: number;
  readonly calls: number;
  readonly peers: boolean;
  /** The built copy of this project that is measured. */
  readonly checkout: string;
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

const table: Record<string, Record<string, string>> = {};

/** Enters a result in the closing table. Without a bound it is only shown. */
export function target(
  name: string,
  value: number,
  relation: "at least" | "at most" | "under",
  bound: number | undefined,
  column = "Result",
): void {
  const met =
    bound === undefined || { "at least": value >= bound, "at most": value <= bound, under: value < bound }[relation];
  table[name] = {
    Target: bound === undefined ? "" : `${relation} ${bound}`,
    ...table[name],
    [column]: format(value) + (met ? "" : " MISSED"),
  };
  if (!met) process.exitCode = 1;
}

/** As Markdown, ready for docs/performance.md. */
export function printTable(): void {
  const columns = [...new Set(Object.values(table).flatMap(Object.keys))];
  if (columns.length === 0) return;
  const line = (name: string, cell: (column: string) => string, fill = " "): void =>
    console.log(
      `| ${[name.padEnd(44, fill), ...columns.map((column) => cell(column).padEnd(12, fill))].join(" | ")} |`,
    );
  console.log();
  line("Measure", (column) => column);
  line("", () => "", "-");
  for (const [name, cells] of Object.entries(table)) line(name, (column) => cells[column] ?? "");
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
