export { createRuns } from "./create.js";
export { UNKNOWN_RUN } from "./event-streams.js";
