export { readApi } from "./api.js";
export { callOperation } from "./request.js";
export { indexOperations, type OperationSearch } from "./search.js";
export { type AuthSettings, SCHEME_FIELDS } from "./security.js";
export { authNeeds } from "./security-needs.js";
export { isAuthVariable, markAuthVariables } from "./security-variables.js";
export { looksLikeOpenApi } from "./syntax.js";
export type { Api, CallOptions, Operation, ReadOptions, Source } from "./types.js";
