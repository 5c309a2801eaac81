import { codeOf, GptserveError, type JsonObject, messageOf, nearest, shorten } from "../base/index.js";
import type { Peer, Tool } from "../loader/index.js";
import type { RunControls, StoredRequest } from "../runs/index.js";
import type { Caller, RunEvent } from "../runtime/index.js";
import { guarded } from "./access.js";
import { callOrStart } from "./background.js";
import type { Catalog, CatalogEntry } from "./catalog.js";
import { Conversations } from "./conversations.js";
import { inputNeededIn, linkResult } from "./elicitation.js";
import { withVault } from "./forget-credential.js";
import { invoke } from "./invoke.js";
import { CallPeer } from "./peer.js";
import { reportProgress } from "./progress.js";
import type { CallParams, RequestContext } from "./request.js";
import { type CallResult, failureResult } from "./results.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import type { RunResources } from "./run-resources.js";
import { runTools } from "./run-tools.js";
import type { ServiceParts } from "./service.js";

/** Hosts give up on a call after about a minute. */
const LINK_WAIT_MS = 45_000;

/** Takes a call from its request to its result, with progress, a line in the log and a count. */
export class ToolCalls {
  readonly #parts: Omit<ServiceParts, "catalog">;
  readonly #files: RunResources;
  readonly #runTools: ReadonlyMap<string, Tool>;
  readonly #conversations: Conversations;

  constructor({ catalog: _replaceable, ...parts }: ServiceParts, files: RunResources) {
    this.#parts = parts;
    this.#files = files;
    this.#runTools = new Map(runTools({ files, runs: parts.runs }).map((tool) => [tool.name, tool]));
    this.#conversations = new Conversations(parts.runtime, parts.store, parts.limits);
  }

  /** Carries out a stored run's call. */
  async perform(catalog: Catalog, { tool, args }: StoredRequest, controls: RunControls): Promise<JsonObject> {
    const entry = catalog.entries.get(tool);
    if (!entry) throw new GptserveError("not_found", `the tool "${tool}" is no longer served`);
    return this.#invoke(entry, args, controls);
  }

  /** Guarded as well, since what a run throws no longer passes through its call. */
  #invoke(entry: CatalogEntry, args: JsonObject, from: Parameters<typeof invoke>[3], peer?: Peer): Promise<CallResult> {
    const means = { runtime: this.#parts.runtime, conversations: this.#conversations };
    const tool = this.#runTools.get(entry.definition.name);
    const bound = tool ? { ...entry, tool } : withVault(entry, this.#parts.links?.vault);
    return guarded(from.caller, entry.access, this.#parts.challenge, () => invoke(means, bound, args, from, peer));
  }

  async call(catalog: Catalog, params: CallParams, context: RequestContext): Promise<JsonObject> {
    const { caller, signal, notify, elicit, opened, rounds } = context;
    const entry = catalog.entries.get(params.name);
    if (!entry) {
      const meant = nearest(params.name, catalog.entries.keys(), 3);
      const hint = meant ? `. Did you mean "${meant}"?` : "";
      throw new RpcError(INVALID_PARAMS, `Unknown tool "${shorten(params.name, 128)}"${hint}`);
    }
    const started = performance.now();
    // Counts the call as ended, and gives its line for the log.
    const line = (outcome: string): string => {
      const milliseconds = performance.now() - started;
      this.#parts.onCall?.(params.name, outcome, milliseconds / 1000);
      return `call ${params.name} ${outcome} ${Math.round(milliseconds)} ms`;
    };
    const progressToken = params._meta?.progressToken;
    const progress =
      progressToken === undefined
        ? undefined
        : reportProgress(
            (update) => notify("notifications/progress", { progressToken, ...update }),
            entry.tool.kind === "handler",
          );
    const peer = new CallPeer(context, progress);
    const trace = params._meta?.["gptserve/trace"];
    const onTrace = this.#parts.onTrace;
    const onEvent =
      onTrace && typeof trace === "string"
        ? (event: RunEvent): void => {
            progress?.onEvent(event);
            onTrace(trace, event);
          }
        : progress?.onEvent;
    try {
      // A client calls again as soon as its user agrees to open the link, long before the form is filled in.
      if (opened) await this.#parts.links?.untilFulfilled(opened, LINK_WAIT_MS, signal);
      const isAboutRuns = this.#runTools.has(params.name);
      if (!isAboutRuns) await this.#parts.keeper.beforeCall(caller);
      const args = params.arguments ?? {};
      const live = { caller: withLocale(caller, params), signal, onEvent };
      const result = await guarded(caller, entry.access, this.#parts.challenge, () =>
        callOrStart(this.#parts.runs, entry, args, live, (from) => this.#invoke(entry, args, from, peer)),
      );
      // Even if the handler caught what its question threw.
      if (rounds?.isWaiting) throw new GptserveError("failed", "a question is open");
      this.#parts.log.info(line(result.isError ? "failed" : "ok"));
      return entry.widget || isAboutRuns ? await this.#files.withUrls(result, caller) : result;
    } catch (error) {
      if (rounds?.isWaiting) {
        this.#parts.log.info(line("needs input"));
        return rounds.result();
      }
      const needed = inputNeededIn(error);
      if (needed) {
        this.#parts.log.info(line("needs input"));
        return elicit ? elicit(needed) : linkResult(needed);
      }
      // Only the first line: the rest is the tool's output, which belongs to its caller.
      const reason = shorten(messageOf(error).split("\n")[0] ?? "", 300);
      this.#parts.log.warn(
        signal.aborted ? line("cancelled") : `${line(codeOf(error) === "invalid" ? "refused" : "failed")}: ${reason}`,
      );
      return failureResult(error);
    } finally {
      progress?.stop();
      peer.end();
    }
  }
}

function withLocale(caller: Caller, { _meta }: CallParams): Caller {
  const locale = _meta?.["openai/locale"];
  return typeof locale === "string" && /^[A-Za-z]{2,8}(?:[-_]\w{1,8}){0,4}$/.test(locale)
    ? { ...caller, locale }
    : caller;
}
