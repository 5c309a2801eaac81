import { type JsonObject, stringifyJson } from "../../base/index.js";
import {
  type App,
  type CallParams,
  type Catalog,
  callTool,
  INVALID_PARAMS,
  listPrompts,
  listResources,
  listTemplates,
  Questions,
  type RequestContext,
  readResource,
} from "../../core/index.js";
import { isLargeResult, jsonInPieces } from "../../runtime/index.js";
import type { ActiveRequests } from "./active-requests.js";
import { legacyElicit, modernElicit, newSessionId } from "./client-input.js";
import type { Adapter, Exchange } from "./exchange.js";
import { isInitialized, isPlainCallResult, isPlainLegacy, isPlainModern, type PlainRequest } from "./plain-request.js";
import { Reply } from "./reply.js";
import {
  CLIENT_CAPABILITIES,
  claimsModern,
  LEGACY_RESOURCE_NOT_FOUND,
  LEGACY_REVISIONS,
  LOG_LEVEL,
  LOG_LEVELS,
  MODERN_REVISION,
  SERVER_INFO,
} from "./revisions.js";
import { briefInfoOf, serverInfoOf } from "./server-info.js";

const NOT_CACHED = { ttlMs: 0, cacheScope: "private" };

/**
 * Answers the everyday requests of both revisions as the SDKs would, without the cost of loading them or of building a
 * server for each request. All else goes to `sdk`, and so does an outcome that is an error or needs checking.
 */
export class DirectAdapter implements Adapter {
  readonly #app: App;
  readonly #active: ActiveRequests;
  readonly #sdk: Adapter;

  constructor(app: App, active: ActiveRequests, sdk: Adapter) {
    this.#app = app;
    this.#active = active;
    this.#sdk = sdk;
  }

  handle(exchange: Exchange): Promise<void> {
    const { request, response, body } = exchange;
    const { headers } = request;
    if (claimsModern(body, headers)) {
      return isPlainModern(body, headers) ? this.#answer(exchange, body, true) : this.#sdk.handle(exchange);
    }
    const { stateful } = this.#app.settings;
    if (stateful && headers["mcp-session-id"]) return this.#sdk.handle(exchange);
    if (isPlainLegacy(body, headers) && !(stateful && body.method === "initialize"))
      return this.#answer(exchange, body, false);
    if (!isInitialized(body, headers)) return this.#sdk.handle(exchange);
    response.writeHead(202).end();
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.#active.cancelAll();
    return this.#sdk.close();
  }

  async #answer(exchange: Exchange, message: PlainRequest, isModern: boolean): Promise<void> {
    const { id, method } = message;
    const reply = new Reply(exchange.request, exchange.response);
    const outcome = this.#resultOf(exchange, message, reply, isModern);
    const result = await outcome.catch(() => undefined);
    if (!result || (isModern && method === "tools/call" && !isPlainCallResult(result))) {
      return this.#sdk.handle({ ...exchange, handled: { reply, outcome } });
    }
    const answer = { result: isModern ? this.#stamped(method, result) : result, jsonrpc: "2.0", id };
    if (isLargeResult(result)) return reply.finishInPieces(jsonInPieces(answer));
    const json = stringifyJson(answer);
    reply.finish(200, method === "tools/list" ? withTools(json, this.#app.catalog) : json);
  }

  #resultOf(exchange: Exchange, message: PlainRequest, reply: Reply, isModern: boolean): Promise<JsonObject> {
    const { request, response, caller } = exchange;
    const { id, method, params = {} } = message;
    const app = this.#app;
    // Under 2026-07-28 a client cancels only by hanging up.
    const session = isModern ? undefined : request.headers["mcp-session-id"];
    return this.#active.run({ user: caller.id, session, id }, reply, (signal) => {
      switch (method) {
        case "tools/call": {
          const call = params as unknown as CallParams;
          const notify = this.#notifier(reply);
          const context = { caller, signal, notify, elicit: legacyElicit(session) };
          return callTool(app, call, isModern ? modernContext(context, call) : context);
        }
        case "tools/list":
          // `withTools` fills it.
          return { tools: [] };
        case "prompts/list":
          return listPrompts(app);
        case "resources/list":
          return listResources(app, caller);
        case "resources/templates/list":
          return listTemplates(app);
        case "resources/read":
          return readResource(
            app,
            String(params.uri),
            { caller, signal },
            isModern ? INVALID_PARAMS : LEGACY_RESOURCE_NOT_FOUND,
          );
        case "server/discover": {
          const { info, capabilities, instructions } = serverInfoOf(app, true);
          return {
            supportedVersions: [MODERN_REVISION],
            capabilities,
            instructions: instructions || undefined,
            _meta: { [SERVER_INFO]: info },
          };
        }
        case "initialize": {
          const { info, capabilities, instructions } = serverInfoOf(app, false);
          response.setHeader("mcp-session-id", newSessionId(params.capabilities));
          const protocolVersion =
            LEGACY_REVISIONS.find((known) => known === params.protocolVersion) ?? LEGACY_REVISIONS[0];
          return { protocolVersion, capabilities, serverInfo: info, instructions: instructions || undefined };
        }
      }
    });
  }

  #notifier(reply: Reply): RequestContext["notify"] {
    return (method, params) => {
      if (method === "notifications/message" && !serverInfoOf(this.#app, false).capabilities.logging) return;
      try {
        reply.send(stringifyJson({ method, params, jsonrpc: "2.0" }));
      } catch {
        // A handler that logs what JSON cannot hold should not fail for it.
      }
    };
  }

  /** With what 2026-07-28 adds to every result. All but a call's must say how long they may be cached. */
  #stamped(method: string, result: JsonObject): JsonObject {
    // Not spreads, which V8 makes slow when fields follow.
    const _meta = Object.assign({ [SERVER_INFO]: briefInfoOf(this.#app) }, result._meta);
    return Object.assign(
      {},
      result,
      { resultType: "complete", _meta },
      method === "tools/call" ? undefined : NOT_CACHED,
    );
  }
}

function modernContext({ caller, signal, notify }: RequestContext, { name, _meta = {} }: CallParams): RequestContext {
  const capabilities = _meta[CLIENT_CAPABILITIES];
  const questions = new Questions(name, undefined);
  const log: RequestContext["log"] = (level, data) => {
    const threshold = LOG_LEVELS.indexOf(String(_meta[LOG_LEVEL]));
    if (threshold >= 0 && LOG_LEVELS.indexOf(level) >= threshold) notify("notifications/message", { level, data });
  };
  return { caller, signal, notify, log, capabilities, questions, elicit: modernElicit(capabilities, questions) };
}

const EMPTY_LIST = '{"result":{"tools":[]';
const listStarts = new WeakMap<Catalog, Buffer>();

/** Fills an answer's empty list of tools. Their JSON may be megabytes, so it is written once a catalog. */
function withTools(json: string, catalog: Catalog): Buffer[] {
  const start = listStarts.get(catalog) ?? Buffer.from(`{"result":{"tools":${stringifyJson(catalog.definitions)}`);
  listStarts.set(catalog, start);
  return [start, Buffer.from(json.slice(EMPTY_LIST.length))];
}
