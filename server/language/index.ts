export { literalOf, parseCommandLine, variableName, type Word, type WordPart } from "./command-line.js";
export { fieldOf, isReferenceField } from "./directives.js";
export { formatBlocks, formatTool, type ToolText } from "./format.js";
export { checkDocument, parseGpt } from "./parse.js";
export { formatReference, parseReference, type Reference, splitList } from "./reference.js";
export * from "./syntax.js";
export { toUpstreamJson } from "./upstream-json.js";
