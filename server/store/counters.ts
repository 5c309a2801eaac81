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
