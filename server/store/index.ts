export { type Counters, memoryCounters, sharedCounters } from "./counters.js";
export type { Database, Statement } from "./database.js";
export { createPool } from "./postgres.js";
export type { Records } from "./records.js";
export { Store } from "./store.js";
