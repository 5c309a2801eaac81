export { tool } from "../features/modules/registry.js";
export {
  array,
  audio,
  binary,
  css,
  error,
  html,
  image,
  javascript,
  markdown,
  mix,
  object,
  type Result,
  resource,
  text,
  widget,
  xml,
} from "../features/modules/results.js";
export type { CodeTool, Server, ServerOptions, ToolContext } from "../features/modules/types.js";
export { createServer } from "./create-server.js";
export { type Run, run } from "./run.js";
export type { RunEvent, RunOptions, RunResult } from "./run-types.js";
