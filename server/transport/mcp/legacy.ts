import { randomUUID } from "node:crypto";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import {
  type JSONRPCMessage,
  JSONRPCMessageSchema,
  type JSONRPCRequest,
  type ServerNotification,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { GptserveError, type JsonObject, shorten } from "../../base/index.js";
import {
  type App,
  elicitByError,
  errorMessage,
  INVALID_REQUEST,
  RpcError,
  SERVER_ERROR,
  takesUrls,
} from "../../core/index.js";
import type { Adapter, Answers, Channel, Exchange } from "./exchange.js";
import { dispatch } from "./legacy-methods.js";
import { ExchangeTransport } from "./legacy-transport.js";
import { Reply } from "./reply.js";
import { serverInfoOf } from "./server-info.js";

const MAX_BATCH = 100;
/** Ends the session id of a client that declared URL elicitation, which later requests do not repeat. */
const TAKES_URLS = ".url";

/** The 2025 revisions, through `@modelcontextprotocol/sdk`: a new server for each POST, and no sessions kept. */
export class LegacyAdapter implements Adapter {
  readonly #app: App;
  /** Shared, because each server would otherwise build an Ajv of its own. */
  readonly #validator = new AjvJsonSchemaValidator();
  /** Requests under way, by the key that a cancellation would name. */
  readonly #active = new Map<AbortController, string | undefined>();

  constructor(app: App) {
    this.#app = app;
  }

  async handle(exchange: Exchange, channel?: Channel): Promise<void> {
    const { request, response, body } = exchange;
    const reply = channel?.answers ?? new Reply(request, response);
    const session = channel?.sessionId ?? request.headers["mcp-session-id"];
    const messages = (Array.isArray(body) ? body : [body]) as JSONRPCMessage[];
    const refusal = refusalOf(messages, request.headers["mcp-protocol-version"]);
    if (refusal) {
      this.#app.log.warn(`refused 400: ${refusal.message}`);
      return reply.finish(
        400,
        JSON.stringify(errorMessage(refusal.code, refusal.message, (body as JsonObject | null)?.id)),
      );
    }
    for (const message of messages) {
      if ("method" in message && message.method === "notifications/cancelled") {
        this.#cancel(cancelKey(exchange, session, message.params?.requestId));
      }
    }
    const requests = messages.filter((message) => "method" in message && "id" in message) as JSONRPCRequest[];
    if (requests.length === 0) return reply.finish(202);
    // Nothing is stored under this id, and no request needs it. Clients repeat it, which is the only way to tell
    // whose request a cancellation means, since all clients number theirs alike.
    if (requests[0]?.method === "initialize")
      response.setHeader(
        "mcp-session-id",
        randomUUID() + (takesUrls(requests[0].params?.capabilities) ? TAKES_URLS : ""),
      );
    const transport = new ExchangeTransport(
      reply,
      { isBatch: Array.isArray(body), requests: requests.length },
      (answer) => {
        if ("error" in answer)
          this.#app.log.warn(`refused ${answer.error.code}: ${shorten(answer.error.message, 300)}`);
      },
    );
    await this.#server(exchange, session, reply).connect(transport);
    for (const message of requests) transport.onmessage?.(message);
  }

  async close(): Promise<void> {
    for (const controller of this.#active.keys())
      controller.abort(new GptserveError("cancelled", "the server is stopping"));
  }

  #cancel(key: string | undefined): void {
    for (const [controller, own] of this.#active) {
      if (key && own === key) controller.abort(new GptserveError("cancelled", "the call was cancelled"));
    }
  }

  #server(exchange: Exchange, session: unknown, reply: Answers): Server {
    const { info, capabilities, instructions } = serverInfoOf(this.#app, false);
    const server = new Server(info, { capabilities, instructions, jsonSchemaValidator: this.#validator });
    // One handler in place of one a method: registering them all for each request costs more than most calls.
    server.fallbackRequestHandler = async (message, extra) => {
      const controller = new AbortController();
      this.#active.set(controller, cancelKey(exchange, session, message.id));
      reply.onAbandon(() => controller.abort(new GptserveError("cancelled", "the caller hung up")));
      const notify = (method: string, params: JsonObject): void =>
        void extra.sendNotification({ method, params } as ServerNotification).catch(() => {});
      const elicit = String(session).endsWith(TAKES_URLS) ? elicitByError : undefined;
      try {
        return await dispatch(this.#app, message, {
          caller: exchange.caller,
          signal: controller.signal,
          notify,
          elicit,
        });
      } finally {
        this.#active.delete(controller);
      }
    };
    return server;
  }
}

function cancelKey({ caller }: Exchange, session: unknown, id: unknown): string | undefined {
  return session ? JSON.stringify([caller.id, session, id]) : undefined;
}

function refusalOf(messages: readonly unknown[], version: unknown): RpcError | undefined {
  if (messages.length === 0 || messages.length > MAX_BATCH) {
    return new RpcError(INVALID_REQUEST, `A batch must hold 1 to ${MAX_BATCH} messages`);
  }
  if (!messages.every((message) => JSONRPCMessageSchema.safeParse(message).success)) {
    return new RpcError(INVALID_REQUEST, "The body is not a JSON-RPC 2.0 message");
  }
  if (typeof version === "string" && !SUPPORTED_PROTOCOL_VERSIONS.includes(version)) {
    const supported = SUPPORTED_PROTOCOL_VERSIONS.join(", ");
    return new RpcError(SERVER_ERROR, `Unsupported protocol version ${shorten(version, 40)}; supported: ${supported}`);
  }
  return undefined;
}
