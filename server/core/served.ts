import type { JsonObject, JsonSchema, Problem } from "../base/index.js";
import type { Program, Tool } from "../loader/index.js";
import type { Caller } from "../runtime/index.js";
import type { AppIdentity } from "./identity/types.js";

/** An entry of `tools/list`. */
export interface ToolDefinition extends JsonObject {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly inputSchema: JsonSchema;
  readonly outputSchema?: JsonSchema;
  readonly annotations: Annotations;
  readonly _meta: JsonObject;
}

export interface Annotations {
  /** The tool's title again, where Claude's directory and clients of revision 2025-03-26 look for it. */
  readonly title: string;
  readonly readOnlyHint: boolean;
  readonly destructiveHint: boolean;
  readonly openWorldHint: boolean;
  readonly idempotentHint?: boolean;
}

/** The scopes that a caller must have signed in with; undefined for a tool that needs no sign-in. */
export type Access = readonly string[] | undefined;

/** A tool as callers know it. Features change it only while the catalog is a draft. */
export interface ServedTool {
  readonly tool: Tool;
  readonly access: Access;
  definition: ToolDefinition;
  /** What the tool's own output must fit. The definition's schema may admit more. */
  outputSchema?: JsonSchema;
  /** What a call yields: the tool's output, a turn of a conversation, or instructions for the caller's own model. */
  yields: "output" | "turn" | "instructions";
  /** The name of the page that shows its results. */
  widget?: string;
  /** It only supports other tools, so it is not announced at start. */
  isAuxiliary?: boolean;
}

export interface CatalogDraft {
  readonly identity: AppIdentity;
  readonly program: Program;
  readonly entries: ReadonlyMap<string, ServedTool>;
  readonly problems: Problem[];
  /** Serves one more tool, whatever `--only` and `--except` say. */
  add(tool: Tool): ServedTool;
}

/** All that is served, worked out once a load and shared by every request. */
export interface Catalog {
  readonly identity: AppIdentity;
  readonly program: Program;
  readonly entries: ReadonlyMap<string, ServedTool>;
  readonly definitions: readonly ToolDefinition[];
  /** Those of the program too. */
  readonly problems: readonly Problem[];
}

/** The result of `tools/call`. */
export interface CallResult extends JsonObject {
  readonly content: readonly JsonObject[];
  readonly structuredContent?: JsonObject;
  readonly isError?: boolean;
  readonly _meta?: JsonObject;
}

export interface ResourceContext {
  readonly caller: Caller;
  readonly signal: AbortSignal;
}

export interface Contents {
  readonly uri: string;
  readonly mimeType?: string;
  readonly text?: string;
  /** Base64. */
  readonly blob?: string;
}

export interface ResourceProvider {
  /** Entries for `resources/list`. */
  list(caller: Caller): readonly JsonObject[] | Promise<readonly JsonObject[]>;
  /** Undefined for a URI that is not one of its own. */
  read(uri: string, context: ResourceContext): Promise<readonly Contents[] | undefined>;
}

interface Completable {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly complete?: Readonly<Record<string, (value: string) => readonly string[] | Promise<readonly string[]>>>;
}

export interface Template extends Completable {
  readonly uriTemplate: string;
  readonly mimeType?: string;
  read(uri: string, variables: Record<string, string>, context: ResourceContext): Promise<readonly Contents[]>;
}

export interface Prompt extends Completable {
  readonly arguments: readonly { readonly name: string; readonly description?: string; readonly required: boolean }[];
  readonly access?: Access;
  get(
    args: Record<string, string>,
    context: ResourceContext,
  ): Promise<{ messages: readonly unknown[]; description?: string }>;
}
