export { checkArguments } from "./arguments.js";
export { shadowedParameters } from "./environment.js";
export { callSchema } from "./functions.js";
export { createRuntime, type Runtime } from "./runtime.js";
export { checkSchema, describeErrors, validatorFor } from "./schemas.js";
export type * from "./types.js";
