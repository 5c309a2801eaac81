export type { Records } from "./records.js";
export { Store } from "./store.js";
