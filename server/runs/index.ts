export { type RunFile, RunFiles } from "./files.js";
export { FileKeeper } from "./files-keeper.js";
export { memoryQueue } from "./memory-queue.js";
export { PostgresQueue } from "./postgres-queue.js";
export { type LiveCall, Runs } from "./runs.js";
export { RunTable } from "./table.js";
export * from "./types.js";
