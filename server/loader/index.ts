export { assemble } from "./assemble.js";
export { builtinTools } from "./builtins.js";
export { type Choice, chooser, isReadOnly } from "./choice.js";
export { entriesOf, type Labels, labelsOf } from "./curation/layers.js";
export { curateSchema, isHidden } from "./curation/schemas.js";
export { type ArgumentPath, EACH_ITEM } from "./curation/types.js";
export { curationWarnings } from "./curation/warnings.js";
export { findOperation, type Operations } from "./describe/operations.js";
export { describeTool, lookUpTools } from "./describe/tool.js";
export { loadEntry } from "./entry.js";
export type {
  Elicited,
  LogLevel,
  McpResult,
  Media,
  Output,
  Peer,
  ReplyHead,
  Sampled,
} from "./exchange.js";
export { readText } from "./files.js";
export { functionTool } from "./function-tool.js";
export { handlerTool } from "./handler.js";
export { loadSources } from "./load.js";
export type { McpListing, McpServer, RemoteTool } from "./mcp-server.js";
export { displayName, sourceName } from "./names.js";
export type { LoadOptions, Source, SourceOptions } from "./options.js";
export { parameterNames } from "./parameters.js";
export { isRemote } from "./remote/address.js";
export { linksFor, type Role } from "./roles.js";
export type { Command, Handler, HandlerContext, Link, Program, Tool, ToolKind, ToolOf } from "./tool.js";
