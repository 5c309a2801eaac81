// Only the command sets these: a program that imports us keeps its own.
import { setFlagsFromString } from "node:v8";

/** V8's default in Node 20: the bytecode that a function runs before it is optimised. Later versions lack the flag. */
export const INTERRUPT_BUDGET = 66 * 1024;

/** By default V8 lets garbage grow to three times the live heap, so a busy server's memory would swing that much. */
export function limitHeapGrowth(): void {
  // It waits for the start to end, as Node compiles its own modules afresh while any flag is changed.
  setTimeout(() => setFlagsFromString("--heap-growing-percent=30"), 1000).unref();
}

/** Optimises only the hottest code meanwhile. For a large document, V8 would spend more CPU on that than on the work. */
export async function withLateOptimising<T>(work: () => Promise<T>): Promise<T> {
  if (!process.version.startsWith("v20.")) return work();
  setFlagsFromString(`--interrupt-budget=${16 * INTERRUPT_BUDGET}`);
  try {
    return await work();
  } finally {
    setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
  }
}
