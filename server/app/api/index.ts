export { createServer } from "./create-server.js";
export { tool } from "./registry.js";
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
} from "./results.js";
export { type Run, type RunEvent, type RunOptions, type RunResult, run } from "./run.js";
export type { CodeTool, Server, ServerOptions, ToolContext } from "./types.js";
