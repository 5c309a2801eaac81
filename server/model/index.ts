export { createModels } from "./client.js";
export { createEmbedder, type Embedder, floatsOf } from "./embeddings.js";
export { providerToolOf } from "./endpoints.js";
export type * from "./types.js";
