// A frozen copy of the declarations, which types.test.ts holds the built ones against.
interface SettingType<Value> { readonly placeholder?: string; readonly expected: string; readonly isList?: boolean; read(raw: unknown, dir: string): Value | undefined; }
interface Setting<Value> { readonly type: SettingType<unknown>; readonly help: string; readonly fallback: Value; }
declare const SETTINGS: { port: Setting<number>; host: Setting<string>; publicUrl: Setting<string | undefined>; tunnel: Setting<boolean>; tunnelDomain: Setting<string | undefined>; tunnelServer: Setting<string | undefined>; allowOrigin: Setting<readonly string[]>; stateful: Setting<boolean>; trustProxy: Setting<number | undefined>; rateLimit: Setting<number>; signInRateLimit: Setting<number>; auth: Setting<"link" | "none" | "oauth" | undefined>; oauthIssuer: Setting<string | undefined>; oauthAudience: Setting<string | undefined>; mixedAuth: Setting<boolean>; widgets: Setting<readonly string[]>; defaultWidget: Setting<string | undefined>; widgetDomains: Setting<readonly string[]>; knowledge: Setting<readonly string[]>; only: Setting<readonly string[]>; except: Setting<readonly string[]>; readOnly: Setting<boolean>; strict: Setting<boolean>; update: Setting<boolean>; baseUrl: Setting<string | undefined>; openapiMode: Setting<"search" | "tools">; defaultModel: Setting<string | undefined>; modelApi: Setting<"auto" | "chat" | "responses">; dataDir: Setting<string | undefined>; databaseUrl: Setting<string | undefined>; worker: Setting<boolean>; metricsToken: Setting<string | undefined>; cacheDir: Setting<string | undefined>; workspace: Setting<string | undefined>; passEnv: Setting<readonly string[]>; credentialContext: Setting<readonly string[]>; credentialOverride: Setting<readonly string[]>; credentialStore: Setting<string | undefined>; allowExec: Setting<boolean>; allowPrivateNetwork: Setting<boolean>; handOff: Setting<boolean>; accessTokenExpiry: Setting<number>; answerTimeout: Setting<number>; backgroundAfter: Setting<number>; chatExpiry: Setting<number>; checkTimeout: Setting<number>; commandTimeout: Setting<number>; daemonStartTimeout: Setting<number>; drainTimeout: Setting<number>; extractTimeout: Setting<number>; fetchTimeout: Setting<number>; fileUrlExpiry: Setting<number>; installTimeout: Setting<number>; maxAdvisedTools: Setting<number>; maxApiAttempts: Setting<number>; maxCallDepth: Setting<number>; maxCallerRunStreams: Setting<number>; maxCallerSessions: Setting<number>; maxCallerSseSessions: Setting<number>; maxClientBytes: Setting<number>; maxCommands: Setting<number>; maxContextTokens: Setting<number>; maxDefinitionBytes: Setting<number>; maxDocumentBytes: Setting<number>; maxGptBytes: Setting<number>; maxModelAttempts: Setting<number>; maxModelTurns: Setting<number>; maxOpenapiBytes: Setting<number>; maxOpenapiFiles: Setting<number>; maxOutputBytes: Setting<number>; maxPasswordAttempts: Setting<number>; maxPendingClients: Setting<number>; maxQueuedCommands: Setting<number>; maxQueuedRuns: Setting<number>; maxRemoteSources: Setting<number>; maxReplyBytes: Setting<number>; maxRequestBytes: Setting<number>; maxRunAttempts: Setting<number>; maxRunBytes: Setting<number>; maxRunFileBytes: Setting<number>; maxRunFiles: Setting<number>; maxRunStreams: Setting<number>; maxRuns: Setting<number>; maxSessions: Setting<number>; maxSseAge: Setting<number>; maxSseSessions: Setting<number>; maxSubscriptions: Setting<number>; maxUnpackedBytes: Setting<number>; maxUploadBytes: Setting<number>; maxWidgetBytes: Setting<number>; maxWorkspaceEntries: Setting<number>; mcpStartTimeout: Setting<number>; modelIdleTimeout: Setting<number>; refreshTokenExpiry: Setting<number>; runExpiry: Setting<number>; runLease: Setting<number>; secretLinkExpiry: Setting<number>; sessionIdleTimeout: Setting<number>; shutdownTimeout: Setting<number>; sseIdleTimeout: Setting<number>; tunnelTimeout: Setting<number>; widgetBuildTimeout: Setting<number>; };
type SettingName = keyof typeof SETTINGS;
type SettingValues = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]["fallback"]; };
type Content = { type: "text"; text: string; _meta?: Record<string, unknown>; } | { type: "image" | "audio"; data: string; mimeType: string; } | { type: "resource"; resource: ResourceContents; } | { type: "resource_link"; uri: string; name: string; description?: string; mimeType?: string; };
interface ResourceContents { uri: string; mimeType?: string; text?: string; blob?: string; }
export interface Result { content?: readonly Content[]; structuredContent?: object; _meta?: Record<string, unknown>; isError?: boolean; }
interface Structured<Data> extends Result { structuredContent: Data & object; }
interface Failure extends Result { isError: true; }
type Merged<Parts> = Parts extends readonly [ infer First, ...infer Rest ] ? First & Merged<Rest> : Result;
type Bytes = Uint8Array | string;
export declare function text(value: string): Result;
export declare const markdown: (value: string) => Result;
export declare const html: (value: string) => Result;
export declare const xml: (value: string) => Result;
export declare const css: (value: string) => Result;
export declare const javascript: (value: string) => Result;
export declare function object<Data extends object>(data: Data): Structured<Data>;
export declare function array<Item>(items: readonly Item[]): Structured<{ items: Item[]; }>;
export declare function image(bytes: Bytes, mimeType?: string): Result;
export declare function audio(bytes: Bytes, mimeType?: string): Result;
export declare function binary(bytes: Bytes, type?: string): Result;
export declare function resource(uri: string, body: Result): Result;
export declare function resource(uri: string, mimeType: string, body: string): Result;
export declare function error(message: string): Failure;
export declare function mix<Parts extends Result[]>(...parts: Parts): Merged<Parts>;
export declare function widget<Props extends object>(parts: { props: Props; meta?: Record<string, unknown>; output?: Result; message?: string; }): Structured<Props>;
type Json = Record<string, unknown>;
type Awaitable<Value> = Value | Promise<Value>;
type Schema = { readonly "~standard": object; } | Readonly<Json>;
type Side<Given, Name extends "input" | "output", Otherwise> = Given extends { readonly "~standard": { readonly types?: Record<Name, infer Value> | undefined; }; } ? Value : Otherwise;
interface Caller { readonly id: string; readonly workspace: string; readonly signedIn?: boolean; readonly scopes?: readonly string[]; readonly locale?: string; }
interface RequestContext { readonly caller: Caller; readonly signal: AbortSignal; }
export interface ToolContext extends RequestContext { progress(progress: number, total?: number, message?: string): void; log(level: "debug" | "info" | "notice" | "warning" | "error" | "critical" | "alert" | "emergency", data: unknown): void; elicit(params: { message: string; requestedSchema: Json; }): Promise<{ action: "accept" | "decline" | "cancel"; content?: Json; }>; sample(params: Json & { messages: readonly Json[]; maxTokens: number; }): Promise<{ role: "user" | "assistant"; content: Json; model: string; stopReason?: string; }>; call(name: string, args?: Json): Promise<Result & { text: string; }>; }
interface ToolDefinition<Input extends Schema = Schema, Output extends Schema | undefined = Schema | undefined> { name: string; title?: string; description?: string; schema?: Input; outputSchema?: Output; annotations?: { readOnlyHint?: boolean; destructiveHint?: boolean; idempotentHint?: boolean; openWorldHint?: boolean; }; widget?: string; widgetOptions?: Json; invoking?: string; invoked?: string; expose?: boolean | "model" | "app"; scopes?: readonly string[]; background?: boolean; timeout?: number; }
type ToolHandler<Input = Schema, Output = undefined> = (args: Side<Input, "output", Json>, context: ToolContext) => Awaitable<Output extends undefined ? Result | string : Structured<Side<Output, "input", object>> | Failure>;
export interface CodeTool { readonly definition: ToolDefinition; readonly handler: (args: never, context: ToolContext) => unknown; }
interface Described { name: string; title?: string; description?: string; }
type Completers = Record<string, (value: string) => Awaitable<readonly string[]>>;
interface ResourceDefinition extends Described { uri: string; mimeType?: string; }
interface TemplateDefinition extends Described { uriTemplate: string; mimeType?: string; complete?: Completers; }
interface PromptDefinition<Input extends Schema = Schema> extends Described { schema?: Input; complete?: Completers; }
type ResourceReply = Result | string | { contents: readonly ResourceContents[]; };
type ResourceReader = (uri: string, context: RequestContext) => Awaitable<ResourceReply>;
type TemplateReader = (uri: string, variables: Record<string, string>, context: RequestContext) => Awaitable<ResourceReply>;
type PromptHandler<Input = Schema> = (args: Side<Input, "output", Record<string, string>>, context: RequestContext) => Awaitable<Result | string | { description?: string; messages: readonly { role: "user" | "assistant"; content: Content; }[]; }>;
type SettingOptions = Partial<SettingValues> & { readonly config?: string; };
export interface ServerOptions extends SettingOptions { readonly name?: string; readonly title?: string; readonly version?: string; readonly description?: string; readonly instructions?: string; readonly icon?: string; readonly brandColor?: string; readonly sources?: readonly string[]; }
interface Listening { readonly url: string; readonly publicUrl: string | undefined; close(): Promise<void>; }
interface Router { (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void; readonly ready: Promise<{ readonly path: string; }>; }
export interface Server { tool<Input extends Schema = Json, Output extends Schema | undefined = undefined>(definition: ToolDefinition<Input, Output>, handler: NoInfer<ToolHandler<Input, Output>>): this; tool(tool: CodeTool): this; removeTool(name: string): boolean; resource(definition: ResourceDefinition, read: ResourceReader): this; resourceTemplate(definition: TemplateDefinition, read: TemplateReader): this; prompt<Input extends Schema = Json>(definition: PromptDefinition<Input>, get: PromptHandler<Input>): this; resourceUpdated(uri: string): void; listen(port?: number): Promise<Listening>; router(): Router; close(): Promise<void>; }
export declare function createServer(options?: ServerOptions): Server;
export declare function tool<Input extends Schema = Record<string, unknown>, Output extends Schema | undefined = undefined>(definition: ToolDefinition<Input, Output>, handler: NoInfer<ToolHandler<Input, Output>>): CodeTool;
export type RunEvent = { readonly callId: string; readonly parentId?: string; readonly time: number; } & ({ readonly type: "callStart"; readonly tool: string; readonly role: string; readonly input: string; } | { readonly type: "callProgress"; readonly text: string; } | { readonly type: "modelReply"; readonly model: string; readonly usage?: object; readonly cached?: boolean; } | { readonly type: "callFinish"; readonly output: string; } | { readonly type: "callFail"; readonly error: string; });
export interface RunOptions extends SettingOptions { readonly subTool?: string; readonly tools?: readonly CodeTool[]; readonly chat?: string; readonly signal?: AbortSignal; }
export interface RunResult extends Result { readonly text: string; readonly chat?: string; }
export interface Run extends Promise<RunResult>, AsyncIterable<RunEvent> { }
export declare function run(file: string, input?: string | object, options?: RunOptions): Run;
interface Location$1 { readonly file: string; readonly line?: number; }
type ErrorCode = 
"invalid" | "not_found" | "refused" | "limit" | "failed" | "unavailable" | "cancelled" | "input_needed" | "aborted";
interface ErrorDetails { readonly at?: Location$1; readonly fix?: string; readonly cause?: unknown; }
export declare class GptserveError extends Error { readonly name = "GptserveError"; readonly code: ErrorCode; readonly reason: string; readonly at: Location$1 | undefined; readonly fix: string | undefined; constructor(code: ErrorCode, reason: string, details?: ErrorDetails); }

export {};
