import { createHash } from "node:crypto";
import { type RecordTables, sweepRecords } from "./records.js";
import type { Store } from "./store.js";

export interface Count {
  /** Hits in the window so far, this one included. */
  readonly hits: number;
  /** Whole seconds until the window ends, at least 1. */
  readonly secondsLeft: number;
}

/** Counts hits by key, in a window that starts with the key's first hit. */
export interface Counters {
  hit(key: string): Promise<Count>;
}

/** For one process. Past `maxKeys` it forgets the window that would end first. */
export function memoryCounters(windowSeconds: number, maxKeys = 50_000): Counters {
  // All windows are equally long, so the map's order is that of their ends.
  const windows = new Map<string, { hits: number; readonly end: number }>();
  return {
    async hit(key) {
      const now = performance.now();
      let window = windows.get(key);
      if (!window || window.end <= now) {
        for (const [oldest, { end }] of windows) {
          if (end > now && windows.size < maxKeys) break;
          windows.delete(oldest);
        }
        window = { hits: 0, end: now + windowSeconds * 1000 };
        windows.set(key, window);
      }
      return { hits: ++window.hits, secondsLeft: Math.min(windowSeconds, Math.ceil((window.end - now) / 1000)) };
    },
  };
}

/** For all processes on one store. While it is down or slow, each process goes by its own count. */
export function sharedCounters(store: Store, windowSeconds: number, patienceMs?: number): Counters {
  const own = memoryCounters(windowSeconds);
  let sweepAt = 0;
  const shared = async (key: string): Promise<Count> => {
    const db = await store.database<RecordTables>();
    const now = Date.now();
    const end = Math.round(now + windowSeconds * 1000);
    if (now >= sweepAt) {
      sweepAt = end;
      sweepRecords(db).catch(() => {});
    }
    const digest = createHash("sha256").update(key).digest("base64url");
    const { value, expires_at } = await db
      .insertInto("records")
      .values({ kind: "count", key: digest, value: "1", expires_at: end })
      .onConflict((conflict) =>
        conflict.columns(["kind", "key"]).doUpdateSet((eb) => {
          const ifOver = eb.case().when("records.expires_at", "<=", now);
          const next = eb.cast<string>(eb(eb.cast<number>("records.value", "bigint"), "+", eb.lit(1)), "text");
          return {
            value: ifOver.then("1").else(next).end(),
            expires_at: ifOver.then(eb.ref("excluded.expires_at")).else(eb.ref("records.expires_at")).end(),
          };
        }),
      )
      .returning(["value", "expires_at"])
      .$narrowType<{ expires_at: number }>()
      .executeTakeFirstOrThrow();
    return { hits: Number(value), secondsLeft: Math.min(windowSeconds, Math.ceil((expires_at - now) / 1000)) };
  };
  return {
    async hit(key) {
      const fallback = await own.hit(key);
      return store.promptly(() => shared(key), patienceMs).catch(() => fallback);
    },
  };
}
