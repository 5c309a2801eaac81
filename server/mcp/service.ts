import { type JsonObject, type Limits, type Logger, shorten } from "../base/index.js";
import type { SecretLinks } from "../credentials/index.js";
import type { FileKeeper, RunControls, RunFiles, Runs, StoredRequest } from "../runs/index.js";
import type { Caller, RunEvent, Runtime } from "../runtime/index.js";
import type { Store } from "../store/index.js";
import type { Challenge } from "./access.js";
import type { Catalog } from "./catalog.js";
import { type CompleteParams, complete, listTemplates, readExtra } from "./extras.js";
import { type AppIdentity, type Identity, identityOf } from "./identity.js";
import { getPrompt, listPrompts, type PromptParams } from "./prompts.js";
import type { CallParams, RequestContext } from "./request.js";
import { RpcError } from "./rpc.js";
import { RunResources } from "./run-resources.js";
import { ToolCalls } from "./tool-calls.js";

/** What connected clients are told without asking. */
export type Change = { readonly list: "tools" | "prompts" | "resources" } | { readonly uri: string };

export interface ServiceParts {
  readonly catalog: Catalog;
  readonly runtime: Runtime;
  readonly store: Store;
  readonly runs: Runs;
  readonly files: RunFiles;
  readonly keeper: FileKeeper;
  readonly links?: SecretLinks;
  readonly limits: Limits;
  readonly challenge?: Challenge;
  readonly log: Logger;
  /** Where hosts reach this server. */
  readonly baseUrl: () => string;
  /** Gets the events of each call that names a trace in its `_meta`. */
  readonly onTrace?: (trace: string, event: RunEvent) => void;
  readonly onCall?: (tool: string, outcome: string, seconds: number) => void;
}

/** The MCP methods, free of SDK types, so that each protocol era needs only a thin adapter. */
export class McpService {
  #catalog: Catalog;
  readonly #baseUrl: () => string;
  readonly #runtime: Runtime;
  readonly #files: RunResources;
  readonly #calls: ToolCalls;
  readonly #watchers = new Set<(change: Change) => void>();
  readonly limits: Limits;
  readonly log: Logger;

  constructor(parts: ServiceParts) {
    this.#catalog = parts.catalog;
    this.#baseUrl = parts.baseUrl;
    this.#runtime = parts.runtime;
    this.#files = new RunResources(parts.files, parts.baseUrl, parts.log);
    this.#calls = new ToolCalls(parts, this.#files);
    this.limits = parts.limits;
    this.log = parts.log;
  }

  /** `canNotify` says whether the client can be reached between its requests. */
  identity(canNotify: boolean): Identity {
    return identityOf(this.app(), this.#catalog.extras !== undefined, canNotify);
  }

  app(): AppIdentity {
    return this.#catalog.app;
  }

  /** Calls under way finish with the tools that they started with. */
  replaceCatalog(catalog: Catalog): void {
    this.#catalog = catalog;
    for (const list of ["tools", "prompts", "resources"] as const) this.#tell({ list });
  }

  resourceUpdated(uri: string): void {
    this.#tell({ uri });
  }

  /** Returns what ends the watch. */
  watch(watcher: (change: Change) => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  #tell(change: Change): void {
    for (const watcher of this.#watchers) watcher(change);
  }

  /** Every scope that a served tool asks for. */
  scopes(): string[] {
    return [...new Set([...this.#catalog.entries.values()].flatMap(({ access }) => access ?? []))];
  }

  listTools(): JsonObject {
    return { tools: this.#catalog.definitions };
  }

  listPrompts(): JsonObject {
    return { prompts: listPrompts(this.#catalog) };
  }

  getPrompt(params: PromptParams, { caller, signal }: RequestContext): Promise<JsonObject> {
    return getPrompt(this.#catalog, this.#runtime, params, { caller, signal });
  }

  publicFolder(key: string): string | undefined {
    return this.#catalog.resources.publicFolder(key);
  }

  async listResources(caller: Caller): Promise<JsonObject> {
    const { resources, extras } = this.#catalog;
    const own = extras?.resources.map(({ read: _read, ...listed }) => listed) ?? [];
    return { resources: [...resources.list(this.#baseUrl()), ...own, ...(await this.#files.list(caller))] };
  }

  /** `notFoundCode` differs between the eras. */
  async readResource(uri: string, { caller, signal }: RequestContext, notFoundCode: number): Promise<JsonObject> {
    const builtIn = this.#catalog.resources.read(uri, this.#baseUrl()) ?? (await this.#files.read(uri, caller));
    const contents = builtIn ? [builtIn] : await readExtra(this.#catalog, uri, { caller, signal });
    if (!contents) throw new RpcError(notFoundCode, `Resource not found: ${shorten(uri, 200)}`, { uri });
    return { contents };
  }

  listTemplates(): JsonObject {
    return { resourceTemplates: listTemplates(this.#catalog) };
  }

  complete(params: CompleteParams): Promise<JsonObject> {
    return complete(this.#catalog, params);
  }

  /** Carries out a stored run's call. */
  perform(request: StoredRequest, controls: RunControls): Promise<JsonObject> {
    return this.#calls.perform(this.#catalog, request, controls);
  }

  callTool(params: CallParams, context: RequestContext): Promise<JsonObject> {
    return this.#calls.call(this.#catalog, params, context);
  }
}
