import { codeOf, type JsonObject, type Logger, messageOf, nearest, shorten, stringifyJson } from "../base/index.js";
import { type Caller, checkArguments, type Runtime } from "../runtime/index.js";
import type { Catalog } from "./catalog.js";
import { reportProgress } from "./progress.js";
import { type CallResult, failureResult, toCallResult } from "./results.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";

/** What an adapter knows about one request. */
export interface RequestContext {
  readonly caller: Caller;
  readonly signal: AbortSignal;
  /** Sends a notification on the request's own stream. */
  notify(method: string, params: JsonObject): void;
}

export interface CallParams {
  readonly name: string;
  readonly arguments?: JsonObject;
  readonly _meta?: { readonly progressToken?: string | number };
}

/** The MCP methods, free of SDK types, so that each protocol era needs only a thin adapter. */
export class McpService {
  readonly #catalog: Catalog;
  readonly #runtime: Runtime;
  readonly log: Logger;

  constructor(catalog: Catalog, runtime: Runtime, log: Logger) {
    this.#catalog = catalog;
    this.#runtime = runtime;
    this.log = log;
  }

  listTools(): JsonObject {
    return { tools: this.#catalog.definitions };
  }

  listResources(): JsonObject {
    return { resources: this.#catalog.resources.list };
  }

  /** `notFoundCode` differs between the eras. */
  readResource(uri: string, notFoundCode: number): JsonObject {
    const contents = this.#catalog.resources.read(uri);
    if (!contents) throw new RpcError(notFoundCode, `Resource not found: ${shorten(uri, 200)}`, { uri });
    return { contents: [contents] };
  }

  async callTool(params: CallParams, { caller, signal, notify }: RequestContext): Promise<CallResult> {
    const entry = this.#catalog.entries.get(params.name);
    if (!entry) {
      const meant = nearest(params.name, this.#catalog.entries.keys(), 3);
      const hint = meant ? `. Did you mean "${meant}"?` : "";
      throw new RpcError(INVALID_PARAMS, `Unknown tool "${shorten(params.name, 128)}"${hint}`);
    }
    const started = performance.now();
    const line = (outcome: string): string =>
      `call ${params.name} ${outcome} ${Math.round(performance.now() - started)} ms`;
    const progressToken = params._meta?.progressToken;
    const progress =
      progressToken === undefined
        ? undefined
        : reportProgress((count, message) =>
            notify("notifications/progress", { progressToken, progress: count, message }),
          );
    try {
      const input = stringifyJson(checkArguments(entry.tool, params.arguments ?? {}));
      const output = await this.#runtime.run({ tool: entry.tool, input, caller, signal, onEvent: progress?.onEvent });
      const result = toCallResult(output, entry);
      this.log.info(line(result.isError ? "failed" : "ok"));
      return result;
    } catch (error) {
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
