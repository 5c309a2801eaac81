import {
  codeOf,
  GptserveError,
  type JsonObject,
  type Limits,
  type Logger,
  messageOf,
  nearest,
  shorten,
} from "../base/index.js";
import type { SecretLinks } from "../credentials/index.js";
import type { Tool } from "../loader/index.js";
import type { FileKeeper, RunControls, RunFiles, Runs, StoredRequest } from "../runs/index.js";
import type { Caller, RunEvent, Runtime } from "../runtime/index.js";
import type { Store } from "../store/index.js";
import { type Challenge, guarded } from "./access.js";
import { callOrStart } from "./background.js";
import type { Catalog, CatalogEntry } from "./catalog.js";
import { Conversations } from "./conversations.js";
import { type Elicit, inputNeededIn, linkResult } from "./elicitation.js";
import { withVault } from "./forget-credential.js";
import { invoke } from "./invoke.js";
import { reportProgress } from "./progress.js";
import { getPrompt, listPrompts, type PromptParams } from "./prompts.js";
import { type CallResult, failureResult } from "./results.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import { RunResources } from "./run-resources.js";
import { runTools } from "./run-tools.js";

/** Hosts give up on a call after about a minute. */
const LINK_WAIT_MS = 45_000;

/** What an adapter knows about one request. */
export interface RequestContext {
  readonly caller: Caller;
  readonly signal: AbortSignal;
  /** Sends a notification on the request's own stream. */
  notify(method: string, params: JsonObject): void;
  /** Set when the client can open a link for its user. */
  readonly elicit?: Elicit;
  /** The id of a link that the user has just opened. */
  readonly opened?: string;
}

export interface CallParams {
  readonly name: string;
  readonly arguments?: JsonObject;
  readonly _meta?: { readonly progressToken?: string | number; readonly [key: string]: unknown };
}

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
  readonly #challenge: Challenge | undefined;
  readonly #onTrace: ServiceParts["onTrace"];
  readonly #onCall: ServiceParts["onCall"];
  readonly #baseUrl: () => string;
  readonly #runtime: Runtime;
  readonly #runs: Runs;
  readonly #files: RunResources;
  readonly #keeper: FileKeeper;
  readonly #runTools: ReadonlyMap<string, Tool>;
  readonly #links: SecretLinks | undefined;
  readonly #conversations: Conversations;
  readonly log: Logger;

  constructor({
    catalog,
    runtime,
    runs,
    files,
    keeper,
    store,
    links,
    limits,
    log,
    onTrace,
    onCall,
    challenge,
    baseUrl,
  }: ServiceParts) {
    this.#baseUrl = baseUrl;
    this.#challenge = challenge;
    this.#onTrace = onTrace;
    this.#onCall = onCall;
    this.#conversations = new Conversations(runtime, store, limits);
    this.#catalog = catalog;
    this.#runtime = runtime;
    this.#runs = runs;
    this.#files = new RunResources(files, baseUrl, log);
    this.#keeper = keeper;
    this.#runTools = new Map(runTools({ files: this.#files, runs }).map((tool) => [tool.name, tool]));
    this.#links = links;
    this.log = log;
  }

  /** Calls under way finish with the tools that they started with. */
  replaceCatalog(catalog: Catalog): void {
    this.#catalog = catalog;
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
    return { resources: [...this.#catalog.resources.list(this.#baseUrl()), ...(await this.#files.list(caller))] };
  }

  /** `notFoundCode` differs between the eras. */
  async readResource(uri: string, caller: Caller, notFoundCode: number): Promise<JsonObject> {
    const contents = this.#catalog.resources.read(uri, this.#baseUrl()) ?? (await this.#files.read(uri, caller));
    if (!contents) throw new RpcError(notFoundCode, `Resource not found: ${shorten(uri, 200)}`, { uri });
    return { contents: [contents] };
  }

  /** Carries out a stored run's call. */
  async perform({ tool, args }: StoredRequest, controls: RunControls): Promise<JsonObject> {
    const entry = this.#catalog.entries.get(tool);
    if (!entry) throw new GptserveError("not_found", `the tool "${tool}" is no longer served`);
    return this.#invoke(entry, args, controls);
  }

  /** Guarded as well, since what a run throws no longer passes through its call. */
  #invoke(entry: CatalogEntry, args: JsonObject, from: Parameters<typeof invoke>[3]): Promise<CallResult> {
    const means = { runtime: this.#runtime, conversations: this.#conversations };
    const tool = this.#runTools.get(entry.definition.name);
    const bound = tool ? { ...entry, tool } : withVault(entry, this.#links?.vault);
    return guarded(from.caller, entry.access, this.#challenge, () => invoke(means, bound, args, from));
  }

  async callTool(params: CallParams, { caller, signal, notify, elicit, opened }: RequestContext): Promise<JsonObject> {
    const entry = this.#catalog.entries.get(params.name);
    if (!entry) {
      const meant = nearest(params.name, this.#catalog.entries.keys(), 3);
      const hint = meant ? `. Did you mean "${meant}"?` : "";
      throw new RpcError(INVALID_PARAMS, `Unknown tool "${shorten(params.name, 128)}"${hint}`);
    }
    const started = performance.now();
    // Counts the call as ended, and gives its line for the log.
    const line = (outcome: string): string => {
      const milliseconds = performance.now() - started;
      this.#onCall?.(params.name, outcome, milliseconds / 1000);
      return `call ${params.name} ${outcome} ${Math.round(milliseconds)} ms`;
    };
    const progressToken = params._meta?.progressToken;
    const progress =
      progressToken === undefined
        ? undefined
        : reportProgress((count, message) =>
            notify("notifications/progress", { progressToken, progress: count, message }),
          );
    const trace = params._meta?.["gptserve/trace"];
    const onTrace = this.#onTrace;
    const onEvent =
      onTrace && typeof trace === "string"
        ? (event: RunEvent): void => {
            progress?.onEvent(event);
            onTrace(trace, event);
          }
        : progress?.onEvent;
    try {
      // A client calls again as soon as its user agrees to open the link, long before the form is filled in.
      if (opened) await this.#links?.untilFulfilled(opened, LINK_WAIT_MS, signal);
      const isAboutRuns = this.#runTools.has(params.name);
      if (!isAboutRuns) await this.#keeper.beforeCall(caller);
      const args = params.arguments ?? {};
      const live = { caller: withLocale(caller, params), signal, onEvent };
      const result = await guarded(caller, entry.access, this.#challenge, () =>
        callOrStart(this.#runs, entry, args, live, (from) => this.#invoke(entry, args, from)),
      );
      this.log.info(line(result.isError ? "failed" : "ok"));
      return entry.widget || isAboutRuns ? await this.#files.withUrls(result, caller) : result;
    } catch (error) {
      const needed = inputNeededIn(error);
      if (needed) {
        this.log.info(line("needs input"));
        return elicit ? elicit(needed) : linkResult(needed);
      }
      // Only the first line: the rest is the tool's output, which belongs to its caller.
      const reason = shorten(messageOf(error).split("\n")[0] ?? "", 300);
      this.log.warn(
        signal.aborted ? line("cancelled") : `${line(codeOf(error) === "invalid" ? "refused" : "failed")}: ${reason}`,
      );
      return failureResult(error);
    } finally {
      progress?.stop();
    }
  }
}

function withLocale(caller: Caller, { _meta }: CallParams): Caller {
  const locale = _meta?.["openai/locale"];
  return typeof locale === "string" && /^[A-Za-z]{2,8}(?:[-_]\w{1,8}){0,4}$/.test(locale)
    ? { ...caller, locale }
    : caller;
}
