export { readApi } from "./api.js";
export { callOperation } from "./request.js";
export { indexOperations, type OperationSearch } from "./search.js";
export { looksLikeOpenApi } from "./syntax.js";
export type { Api, CallOptions, Operation, ReadOptions, Source } from "./types.js";
