import type { Target, Workflow } from "../arazzo/index.js";
import type { JsonObject, JsonSchema, Limits, Location, Problem } from "../base/index.js";
import type { Reference, ReferenceField, Settings, Word } from "../language/index.js";
import type { Api, Operation } from "../openapi/index.js";
import type { Curation } from "./curation/types.js";
import type { Output, Peer } from "./exchange.js";
import type { McpServer } from "./mcp-server.js";
import type { ToolOptions } from "./tool-options.js";

export interface Command {
  readonly words: readonly Word[];
  /** The lines after `#!`, passed as a file. */
  readonly script: string;
}

/** What a tool does when it is called. */
export type Body =
  | { readonly kind: "prompt"; readonly text: string }
  | { readonly kind: "command"; readonly command: Command }
  | { readonly kind: "daemon"; readonly command: Command; readonly readyPath: string }
  | { readonly kind: "echo"; readonly text: string }
  /** `url` may hold `${variables}`. */
  | { readonly kind: "http"; readonly url: string }
  /** `#!sys.call`: `line` names a tool under `Tools:`, then its arguments. */
  | { readonly kind: "call"; readonly line: string; readonly text: string }
  /** `builtin` is the full name, such as "sys.read". */
  | { readonly kind: "builtin"; readonly builtin: string }
  /** A file that is neither `.gpt` nor OpenAPI. */
  | { readonly kind: "text"; readonly text: string }
  /** No body: it only shares other tools. For `#!mcp`, those of `server`. */
  | { readonly kind: "bundle"; readonly server?: McpServer }
  | { readonly kind: "handler"; readonly handle: Handler }
  /** A tool of another MCP server, which the `#!mcp` tool `owner` describes. */
  | { readonly kind: "mcp"; readonly server: McpServer; readonly owner: Tool }
  | {
      readonly kind: "operation";
      readonly operation: Operation;
      readonly api: Api;
      readonly baseUrl?: string;
      readonly curation?: Curation;
      /** The overlays that its document was read with. */
      readonly overlays?: readonly string[];
    }
  /** An Arazzo workflow. `operations` holds the tool of each operation that a run may call. */
  | {
      readonly kind: "workflow";
      readonly workflow: Workflow;
      readonly operations: ReadonlyMap<Target, Tool>;
      readonly fileTitle: string;
    };

export type ToolKind = Body["kind"];

/** `steps` are the operations of a workflow; no directive names them. */
export type LinkField = Exclude<ReferenceField, "globalTools"> | "steps";

/** A resolved reference. A glob gives one for each match. */
export interface Link {
  readonly tool: Tool;
  readonly reference: Reference;
}

interface Common {
  /** The source and the name; unique in a program. */
  readonly id: string;
  /** As written; empty for a file's unnamed first tool. */
  readonly name: string;
  readonly description: string;
  /** The absolute path or URL of its file. */
  readonly source: string;
  /** `GPTSCRIPT_TOOL_DIR`. */
  readonly dir: string;
  /** For a remote tool, the folder in the cache that holds its source's files: `dir`, or one above it. */
  readonly remoteRoot?: string;
  readonly settings: Readonly<Settings>;
  readonly metadata: Readonly<Record<string, string>>;
  /** The metadata that we understand, checked. */
  readonly options: ToolOptions;
  readonly links: Readonly<Partial<Record<LinkField, readonly Link[]>>>;
  /** A function because finding an operation's line costs a pass over its document. */
  at(): Location;
  /** Where a key of `metadata` is written, which may be in the settings. */
  metadataAt?(key: string): Location;
  /** What hosts and models are shown. */
  inputSchema(): JsonSchema;
  /** What arguments are checked against: more than `inputSchema` where that had to be shortened. */
  validationSchema(): JsonSchema;
}

export type Tool = Common & Body;
export type ToolOf<Kind extends ToolKind> = Extract<Tool, { kind: Kind }>;

export interface HandlerContext extends Peer {
  readonly caller: {
    readonly id: string;
    readonly workspace: string;
    readonly signedIn?: boolean;
    readonly scopes?: readonly string[];
    readonly locale?: string;
  };
  readonly signal: AbortSignal;
  readonly limits: Limits;
  /** Runs another tool as a part of this call. */
  call(tool: Tool, args: JsonObject): Promise<Output>;
}

/** Gets arguments that fit the tool's schema. */
export type Handler = (args: JsonObject, context: HandlerContext) => Output | Promise<Output>;

export interface Program {
  /** Every tool that loaded, each once, in the order of the sources. */
  readonly tools: readonly Tool[];
  /** Those that did not load, with the links that could be made. A typo in one must not expose its helpers. */
  readonly broken?: readonly Tool[];
  readonly problems: readonly Problem[];
}

/** A tool as its file gives it, before its references are resolved. */
export interface Unlinked {
  readonly tool: Tool;
  readonly references: readonly { readonly field: LinkField; readonly text: string; readonly at: Location }[];
  /** The tools that an `#!mcp` tool brings with it, already linked. */
  readonly members?: readonly Unlinked[];
  /** The operations of a workflow. They are linked, but join the program only if something else reaches them. */
  readonly steps?: readonly { readonly unit: Unit; readonly entry: Unlinked }[];
  /** Why it cannot be used. The file's other tools still can. */
  readonly failure?: Problem;
}

/** The tools of one file. */
export interface Unit {
  readonly location: string;
  readonly format: "gpt" | "openapi" | "arazzo" | "text";
  readonly tools: readonly Unlinked[];
  readonly problems: readonly Problem[];
}
