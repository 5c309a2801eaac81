import { createHash } from "node:crypto";
import { untilAborted } from "../base/index.js";
import type { Database } from "./database.js";
import { SWEEP } from "./records.js";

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

const HIT = `INSERT INTO records (kind, key, value, expires_at) VALUES ('count', ?, '1', ?)
  ON CONFLICT (kind, key) DO UPDATE SET
    value = CASE WHEN records.expires_at <= ? THEN '1' ELSE CAST(CAST(records.value AS BIGINT) + 1 AS TEXT) END,
    expires_at = CASE WHEN records.expires_at <= ? THEN excluded.expires_at ELSE records.expires_at END
  RETURNING value, expires_at`;
const PATIENCE_MS = 1000;
const RETRY_MS = 5000;

/** For all processes on one store. While it is down or slow, each process goes by its own count. */
export function sharedCounters(store: { database(): Promise<Database> }, windowSeconds: number): Counters {
  const own = memoryCounters(windowSeconds);
  let retryAt = 0;
  let sweepAt = 0;
  const shared = async (key: string, now: number): Promise<Count | undefined> => {
    const db = await store.database();
    const end = Math.round(now + windowSeconds * 1000);
    if (now >= sweepAt) {
      sweepAt = end;
      await db.query(SWEEP, now);
    }
    const digest = createHash("sha256").update(key).digest("base64url");
    const [row] = await db.query<{ value: string; expires_at: number }>(HIT, digest, end, now, now);
    return (
      row && { hits: Number(row.value), secondsLeft: Math.min(windowSeconds, Math.ceil((row.expires_at - now) / 1000)) }
    );
  };
  return {
    async hit(key) {
      const fallback = await own.hit(key);
      if (Date.now() < retryAt) return fallback;
      try {
        return (await untilAborted(shared(key, Date.now()), AbortSignal.timeout(PATIENCE_MS))) ?? fallback;
      } catch {
        retryAt = Date.now() + RETRY_MS;
        return fallback;
      }
    },
  };
}
