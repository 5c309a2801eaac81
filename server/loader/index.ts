export { builtinTools } from "./builtins.js";
export { loadEntry } from "./entry.js";
export { readText } from "./files.js";
export { loadSources } from "./load.js";
export { displayName, sourceName } from "./names.js";
export type { LoadOptions, Source, SourceOptions } from "./options.js";
export { linksFor, type Role } from "./roles.js";
export type { Command, Link, Program, Tool, ToolKind, ToolOf } from "./tool.js";
