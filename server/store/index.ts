export { type Counters, memoryCounters, sharedCounters } from "./counters.js";
export { createPool } from "./postgres.js";
export type { Records } from "./records.js";
export { Store } from "./store.js";
