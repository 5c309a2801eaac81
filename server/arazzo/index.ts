// Load this with import(), so that an app without workflows does not pay for it.
export { type Arazzo, reachOf, readArazzo } from "./read.js";
export { type Answer, type Host, WorkflowRun } from "./run.js";
export type { Described, Step, StepRequest, Target, Workflow } from "./types.js";
