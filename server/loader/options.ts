import type { KeyPath, Limits, Location } from "../base/index.js";
import type { Api, AuthSettings } from "../openapi/index.js";
import type { Choice } from "./choice.js";
import type { McpListing, McpServer } from "./mcp-server.js";
import type { Tool } from "./tool.js";

/** Settings that apply to all that one source holds. */
export interface SourceOptions extends AuthSettings, Choice {
  readonly baseUrl?: string;
  /** OpenAPI Overlay files, in the order in which they apply: absolute paths, URLs or GitHub references. */
  readonly overlays?: readonly string[];
  /** Leave out the operations that may write. */
  readonly readOnly?: boolean;
}

export interface Source extends SourceOptions {
  /** A URL, a GitHub reference, or a path that is absolute or starts from the working folder. */
  readonly source: string;
}

export interface LoadOptions {
  readonly limits: Limits;
  /** Where remote sources and compiled OpenAPI documents are kept. */
  readonly cacheDir?: string;
  /** Where they are pinned. Default: in the data folder. */
  readonly lockFile?: string;
  /** Fetch them again, and move their pins. */
  readonly update?: boolean;
  /** Asks the server of an `#!mcp` tool for its tools. */
  readonly listMcpTools?: (owner: Tool, server: McpServer) => Promise<McpListing>;
  /** Finds a TypeScript tool that a local file names. */
  readonly functionNamed?: (name: string) => Tool | undefined;
  /** OpenAPI documents read before, by location. Whoever passes it clears it when a file changes. */
  readonly apiCache?: Map<string, Api>;
  /** For sources that set none of their own, and for files that are only referred to. */
  readonly defaults?: SourceOptions;
  /** Metadata by tool name or glob. It wins over a file's own, and later entries over earlier ones. */
  readonly metadata?: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** Where a key of the settings file is written. */
  readonly placeInSettings?: (keys: KeyPath) => Location;
}
