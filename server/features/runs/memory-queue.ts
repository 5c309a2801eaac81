import type { RunQueue } from "./types.js";

/** For one machine. What it forgets in a crash is found again in the store. */
export function memoryQueue(concurrency: number): RunQueue {
  const waiting = new Set<string>();
  let work: ((runId: string) => Promise<void>) | undefined;
  let busy = 0;
  const next = (): void => {
    for (const id of waiting) {
      if (!work || busy >= concurrency) return;
      waiting.delete(id);
      busy++;
      void work(id).finally(() => {
        busy--;
        next();
      });
    }
  };
  return {
    async add(id) {
      waiting.add(id);
      next();
    },
    async consume(given) {
      work = given;
      next();
    },
    async close() {
      work = undefined;
    },
  };
}
