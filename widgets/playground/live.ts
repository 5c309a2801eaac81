import type { RunEvent } from "../../server/runtime/types.js";
import { listTools } from "./api.js";
import type { Brand } from "./brand.js";
import { messageOf } from "./format.js";
import { createStore } from "./store.js";
import type { Tool } from "./types.js";

interface Problem {
  readonly severity: string;
  readonly text: string;
}

interface Served {
  readonly status: "connecting" | "live" | "offline";
  readonly tools: readonly Tool[];
  readonly problems: readonly Problem[];
  readonly model: string | null;
  readonly brand?: Brand;
}

type Loaded = Pick<Served, "problems" | "model" | "brand">;

type News =
  ({ readonly type: "loaded" } & Loaded) | { readonly type: "trace"; readonly trace: string; readonly event: RunEvent };

/** What the server serves now. */
export const servedStore = createStore<Served>({ status: "connecting", tools: [], problems: [], model: null });

/** The events of each call, by its id. */
export const traceStore = createStore<Readonly<Record<string, readonly RunEvent[]>>>({});

const TRACES_KEPT = 100;
const change = (news: Partial<Served>): void => servedStore.set({ ...servedStore.get(), ...news });

/** Keeps both stores up to date until the returned function is called. */
export function followServer(): () => void {
  let loads = 0;
  const waiting = new Map<string, RunEvent[]>();

  async function refresh({ problems, model, brand }: Loaded): Promise<void> {
    const load = ++loads;
    const news = await listTools().then(
      (tools) => ({ tools, problems }),
      (error: unknown) => ({
        problems: [...problems, { severity: "error", text: `The tools could not be listed: ${messageOf(error)}` }],
      }),
    );
    if (load === loads) change({ ...news, model, brand, status: "live" });
  }

  function flush(): void {
    const traces = { ...traceStore.get() };
    for (const [id, events] of waiting) traces[id] = (traces[id] ?? []).concat(events);
    waiting.clear();
    traceStore.set(Object.fromEntries(Object.entries(traces).slice(-TRACES_KEPT)));
  }

  const source = new EventSource("/playground/events");
  source.onerror = () => change({ status: "offline" });
  source.onmessage = ({ data }) => {
    const news = JSON.parse(data) as News;
    if (news.type === "loaded") void refresh(news);
    if (news.type !== "trace") return;
    // A model's reply comes in many small pieces, which are drawn together.
    if (waiting.size === 0) setTimeout(flush, 50);
    const events = waiting.get(news.trace) ?? [];
    events.push(news.event);
    waiting.set(news.trace, events);
  };
  return () => source.close();
}
