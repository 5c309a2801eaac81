export { createModels } from "./client.js";
export { providerToolOf } from "./endpoints.js";
export type * from "./types.js";
