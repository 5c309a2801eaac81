export { literalOf, parseCommandLine, variableName, type Word, type WordPart } from "./command-line.js";
export { checkDocument, parseGpt } from "./parse.js";
export { parseReference, type Reference } from "./reference.js";
export * from "./syntax.js";
export { toUpstreamJson } from "./upstream-json.js";
