export { type Counters, memoryCounters, sharedCounters } from "./counters.js";
export type { Database, Query } from "./database.js";
export { type Connections, createPool } from "./postgres-pool.js";
export { type Records, type RecordTables, sweepRecords } from "./records.js";
export { Store } from "./store.js";
