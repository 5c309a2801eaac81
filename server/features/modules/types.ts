import type { IncomingMessage, ServerResponse } from "node:http";
import type { SettingValues } from "../setting-table.js";
import type { Content, Failure, ResourceContents, Result, Structured } from "./results.js";

type Json = Record<string, unknown>;
type Awaitable<Value> = Value | Promise<Value>;

/** A zod 4 object, told by its shape so that any copy of zod fits, or JSON Schema. */
export type Schema = { readonly "~standard": object } | Readonly<Json>;

type Side<Given, Name extends "input" | "output", Otherwise> = Given extends {
  readonly "~standard": { readonly types?: Record<Name, infer Value> | undefined };
}
  ? Value
  : Otherwise;

export interface Caller {
  readonly id: string;
  /** The folder for this caller's files. It may not exist yet. */
  readonly workspace: string;
  readonly signedIn?: boolean;
  readonly scopes?: readonly string[];
  readonly locale?: string;
}

export interface RequestContext {
  readonly caller: Caller;
  readonly signal: AbortSignal;
}

export interface ToolContext extends RequestContext {
  progress(progress: number, total?: number, message?: string): void;
  log(
    level: "debug" | "info" | "notice" | "warning" | "error" | "critical" | "alert" | "emergency",
    data: unknown,
  ): void;
  /** Has the user fill in a form. */
  elicit(params: {
    message: string;
    requestedSchema: Json;
  }): Promise<{ action: "accept" | "decline" | "cancel"; content?: Json }>;
  /** Asks the client's model. */
  sample(
    params: Json & { messages: readonly Json[]; maxTokens: number },
  ): Promise<{ role: "user" | "assistant"; content: Json; model: string; stopReason?: string }>;
  /** Runs another tool as this caller, and throws if it fails. */
  call(name: string, args?: Json): Promise<Result & { text: string }>;
}

export interface ToolDefinition<Input extends Schema = Schema, Output extends Schema | undefined = Schema | undefined> {
  name: string;
  title?: string;
  description?: string;
  schema?: Input;
  outputSchema?: Output;
  annotations?: {
    readOnlyHint?: boolean;
    destructiveHint?: boolean;
    idempotentHint?: boolean;
    openWorldHint?: boolean;
  };
  widget?: string;
  widgetOptions?: Json;
  /** Where people open its widget themselves: the sidebar, a tab of the chat, or files with an extension. */
  entryPoint?: EntryPoint | readonly EntryPoint[];
  /** The path of a one-colour SVG for its entry points. */
  entryIcon?: string;
  invoking?: string;
  invoked?: string;
  expose?: boolean | "model" | "app";
  scopes?: readonly string[];
  background?: boolean;
  /** Seconds. */
  timeout?: number;
}

type EntryPoint = "global" | "thread" | `.${string}`;

export type ToolHandler<Input = Schema, Output = undefined> = (
  args: Side<Input, "output", Json>,
  context: ToolContext,
) => Awaitable<Output extends undefined ? Result | string : Structured<Side<Output, "input", object>> | Failure>;

/** A definition with its handler. */
export interface CodeTool {
  readonly definition: ToolDefinition;
  readonly handler: (args: never, context: ToolContext) => unknown;
}

interface Described {
  name: string;
  title?: string;
  description?: string;
}

type Completers = Record<string, (value: string) => Awaitable<readonly string[]>>;

export interface ResourceDefinition extends Described {
  uri: string;
  mimeType?: string;
}

export interface TemplateDefinition extends Described {
  uriTemplate: string;
  mimeType?: string;
  complete?: Completers;
}

export interface PromptDefinition<Input extends Schema = Schema> extends Described {
  schema?: Input;
  complete?: Completers;
}

export type ResourceReply = Result | string | { contents: readonly ResourceContents[] };
export type ResourceReader = (uri: string, context: RequestContext) => Awaitable<ResourceReply>;
export type TemplateReader = (
  uri: string,
  variables: Record<string, string>,
  context: RequestContext,
) => Awaitable<ResourceReply>;

export type PromptHandler<Input = Schema> = (
  args: Side<Input, "output", Record<string, string>>,
  context: RequestContext,
) => Awaitable<
  Result | string | { description?: string; messages: readonly { role: "user" | "assistant"; content: Content }[] }
>;

/** Settings by their names in gptserve.yaml. */
export type SettingOptions = Partial<SettingValues> & { readonly config?: string };

export interface ServerOptions extends SettingOptions {
  readonly name?: string;
  readonly title?: string;
  readonly version?: string;
  readonly description?: string;
  readonly instructions?: string;
  /** The path of a picture. */
  readonly icon?: string;
  /** Such as `#1a73e8`. */
  readonly brandColor?: string;
  /** `.gpt` files, OpenAPI documents, folders and URLs to serve as well. */
  readonly sources?: readonly string[];
  /** What the `app` widget shows, by the name of a kind of record, as under `screens:` in gptserve.yaml. */
  readonly screens?: Readonly<Record<string, ScreenOptions>>;
}

/** Tools are named as they are served, and `false` takes a guessed one away. Fields are dotted. */
interface ScreenOptions {
  readonly label?: string;
  readonly list?: string | false;
  readonly read?: string | false;
  readonly create?: string | false;
  readonly update?: string | false;
  readonly replace?: string | false;
  readonly delete?: string | false;
  readonly actions?: readonly string[];
  readonly lists?: readonly string[];
  readonly id?: string;
  readonly title?: string;
  readonly columns?: readonly string[];
  readonly hidden?: readonly string[];
  readonly rows?: string;
  readonly total?: string;
  readonly search?: string | false;
  readonly paging?:
    | false
    | { readonly page: string; readonly first?: number; readonly size?: string }
    | { readonly offset: string; readonly size?: string }
    | { readonly cursor: string; readonly next?: string; readonly size?: string };
}

export interface Listening {
  /** The MCP endpoint, with its secret if it has one. */
  readonly url: string;
  /** The endpoint under `publicUrl` or the tunnel. */
  readonly publicUrl: string | undefined;
  close(): Promise<void>;
}

export interface Router {
  (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void;
  /** Settles once all is loaded. `path` is the endpoint below the mount point, with its secret if it has one. */
  readonly ready: Promise<{ readonly path: string }>;
}

export interface Server {
  tool<Input extends Schema = Json, Output extends Schema | undefined = undefined>(
    definition: ToolDefinition<Input, Output>,
    handler: NoInfer<ToolHandler<Input, Output>>,
  ): this;
  tool(tool: CodeTool): this;
  /** Whether there was such a tool. */
  removeTool(name: string): boolean;
  resource(definition: ResourceDefinition, read: ResourceReader): this;
  resourceTemplate(definition: TemplateDefinition, read: TemplateReader): this;
  prompt<Input extends Schema = Json>(definition: PromptDefinition<Input>, get: PromptHandler<Input>): this;
  /** Tells the clients that subscribed to it. */
  resourceUpdated(uri: string): void;
  listen(port?: number): Promise<Listening>;
  /** Middleware for Express. */
  router(): Router;
  /** Lets calls finish for a moment, cancels the rest, and ends every process that tools started. */
  close(): Promise<void>;
}
