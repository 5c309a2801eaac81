export { checkArguments } from "./arguments.js";
export { withinBudget } from "./budget.js";
export { shadowedParameters } from "./environment.js";
export { callSchema, offeredFunctions, TEXT_PARAMETER } from "./functions.js";
export { withImages } from "./images.js";
export { listMcpTools } from "./mcp-clients.js";
export { createRuntime, type Runtime } from "./runtime.js";
export { checkSchema, describeErrors, validatorFor } from "./schemas.js";
export type * from "./types.js";
