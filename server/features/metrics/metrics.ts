import type { Counter, Histogram, Registry } from "prom-client";

const BUCKETS = [0.005, 0.025, 0.1, 0.5, 1, 2.5, 10, 30, 60];
/** Calls are only noted until someone asks or this many wait, so a quiet server never loads the library. */
const MAX_WAITING = 1000;

type RunCounts = () => Promise<Readonly<Record<string, number>>>;
type Observation = [tool: string, outcome: string, seconds: number];

interface Instruments {
  readonly registry: Registry;
  readonly calls: Counter;
  readonly durations: Histogram;
}

/** Counts calls for Prometheus, in a registry apart from that of an app that mounts us. */
export class Metrics {
  readonly #waiting: Observation[] = [];
  #instruments: Instruments | undefined;
  #loading: Promise<Instruments> | undefined;
  #render: ((runs: Awaited<ReturnType<RunCounts>> | undefined) => Promise<string>) | undefined;

  /** `tool` is a served tool's name, so callers cannot add series. */
  readonly onCall = (...[tool, outcome, seconds]: Observation): void => {
    this.#instruments?.calls.inc({ tool, outcome });
    this.#instruments?.durations.observe({ tool }, seconds);
    if (!this.#instruments && this.#waiting.push([tool, outcome, seconds]) === MAX_WAITING) void this.#load();
  };

  async render(runCounts: RunCounts): Promise<string> {
    const [{ registry }, { Gauge, collectDefaultMetrics }] = await Promise.all([this.#load(), import("prom-client")]);
    if (!this.#render) {
      // The process's own, event-loop delay among them. Their timers start only once somebody scrapes.
      collectDefaultMetrics({ register: registry });
      const registers = [registry];
      const help = "Background runs in the store.";
      const stored = new Gauge({ name: "gptserve_runs", help, labelNames: ["status"], registers });
      const isUp = new Gauge({ name: "gptserve_store_up", help: "Whether the store answered.", registers });
      this.#render = (runs) => {
        stored.reset();
        for (const [status, count] of Object.entries(runs ?? {})) stored.set({ status }, count);
        isUp.set(runs ? 1 : 0);
        return registry.metrics();
      };
    }
    return this.#render(await runCounts().catch(() => undefined));
  }

  #load(): Promise<Instruments> {
    this.#loading ??= import("prom-client").then(({ Counter, Histogram, Registry }) => {
      const registry = new Registry();
      const registers = [registry];
      const calls = { name: "gptserve_calls_total", help: "Tool calls answered.", labelNames: ["tool", "outcome"] };
      const durations = { name: "gptserve_call_duration_seconds", help: "Time to answer a tool call." };
      this.#instruments = {
        registry,
        calls: new Counter({ ...calls, registers }),
        durations: new Histogram({ ...durations, labelNames: ["tool"], buckets: BUCKETS, registers }),
      };
      for (const observation of this.#waiting.splice(0)) this.onCall(...observation);
      return this.#instruments;
    });
    return this.#loading;
  }
}
