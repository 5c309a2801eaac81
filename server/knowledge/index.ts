export { decode as decodeDocument } from "./extract/decode.js";
export { findFiles } from "./find-files.js";
export { Knowledge } from "./knowledge.js";
export { rangesOf as matchRanges } from "./terms.js";
export type { Dataset, FileResult, IngestOptions, KnowledgeFile, Passage, RetrieveOptions } from "./types.js";
