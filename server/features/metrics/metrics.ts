const BUCKETS = [0.005, 0.025, 0.1, 0.5, 1, 2.5, 10, 30, 60];

type RunCounts = () => Promise<Readonly<Record<string, number>>>;
type Sample = readonly [suffix: string, labels: Readonly<Record<string, string>>, value: number];

interface ToolCalls {
  readonly outcomes: Map<string, number>;
  /** Calls that took at most each of BUCKETS, and more than the one before. */
  readonly buckets: number[];
  seconds: number;
}

/** Counts calls, and writes Prometheus's text format. */
export class Metrics {
  readonly #tools = new Map<string, ToolCalls>();

  /** `tool` is a served tool's name, so callers cannot add series. */
  readonly onCall = (tool: string, outcome: string, seconds: number): void => {
    let calls = this.#tools.get(tool);
    if (!calls) {
      calls = { outcomes: new Map(), buckets: [], seconds: 0 };
      this.#tools.set(tool, calls);
    }
    calls.outcomes.set(outcome, (calls.outcomes.get(outcome) ?? 0) + 1);
    const bucket = BUCKETS.filter((bound) => bound < seconds).length;
    calls.buckets[bucket] = (calls.buckets[bucket] ?? 0) + 1;
    calls.seconds += seconds;
  };

  async render(runCounts: RunCounts): Promise<string> {
    const runs = await runCounts().catch(() => undefined);
    const tools = [...this.#tools];
    const calls = tools.flatMap(([tool, { outcomes }]) =>
      [...outcomes].map(([outcome, count]): Sample => ["", { tool, outcome }, count]),
    );
    const statuses = Object.entries(runs ?? {}).map(([status, count]): Sample => ["", { status }, count]);
    const { rss, heapUsed } = process.memoryUsage();
    return [
      family("gptserve_calls_total", "counter", "Tool calls answered.", calls),
      family("gptserve_call_duration_seconds", "histogram", "Time to answer a tool call.", tools.flatMap(durations)),
      family("gptserve_runs", "gauge", "Background runs in the store.", statuses),
      family("gptserve_store_up", "gauge", "Whether the store answered.", [["", {}, runs ? 1 : 0]]),
      family("process_resident_memory_bytes", "gauge", "Resident memory.", [["", {}, rss]]),
      family("nodejs_heap_size_used_bytes", "gauge", "JavaScript heap in use.", [["", {}, heapUsed]]),
    ].join("");
  }
}

function durations([tool, { buckets, seconds }]: [string, ToolCalls]): Sample[] {
  let count = 0;
  const samples = [...BUCKETS, "+Inf"].map((bound, index): Sample => {
    count += buckets[index] ?? 0;
    return ["_bucket", { tool, le: String(bound) }, count];
  });
  return [...samples, ["_sum", { tool }, seconds], ["_count", { tool }, count]];
}

function family(name: string, type: string, help: string, samples: readonly Sample[]): string {
  const lines = samples.map(([suffix, labels, value]) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}=${JSON.stringify(text)}`);
    return `${name}${suffix}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${value}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join("")}`;
}
