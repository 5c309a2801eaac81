export { createServer } from "./app/api/create-server.js";
export { tool } from "./app/api/registry.js";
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
} from "./app/api/results.js";
export { type Run, type RunEvent, type RunOptions, type RunResult, run } from "./app/api/run.js";
export type { CodeTool, Server, ServerOptions, ToolContext } from "./app/api/types.js";
export { GptserveError } from "./base/index.js";
