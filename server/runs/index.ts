export { memoryQueue } from "./memory-queue.js";
export { type LiveCall, Runs } from "./runs.js";
export { RunTable } from "./table.js";
export * from "./types.js";
