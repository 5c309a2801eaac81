export { type Counters, memoryCounters } from "./counters.js";
export type { Records } from "./records.js";
export { Store } from "./store.js";
