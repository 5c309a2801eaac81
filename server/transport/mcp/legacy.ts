import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import {
  type JSONRPCMessage,
  JSONRPCMessageSchema,
  type JSONRPCRequest,
  type ServerNotification,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { type JsonObject, shorten } from "../../base/index.js";
import { type App, errorMessage, INVALID_REQUEST, RpcError, SERVER_ERROR } from "../../core/index.js";
import type { ActiveRequests } from "./active-requests.js";
import { legacyElicit, newSessionId } from "./client-input.js";
import type { Adapter, Answers, Channel, Exchange } from "./exchange.js";
import { dispatch } from "./legacy-methods.js";
import { ExchangeTransport } from "./legacy-transport.js";
import { Reply } from "./reply.js";
import { serverInfoOf } from "./server-info.js";

const MAX_BATCH = 100;

/** The 2025 revisions, through `@modelcontextprotocol/sdk`: a new server for each POST, and no sessions kept. */
export class LegacyAdapter implements Adapter {
  readonly #app: App;
  /** Shared, because each server would otherwise build an Ajv of its own. */
  readonly #validator = new AjvJsonSchemaValidator();
  readonly #active: ActiveRequests;

  constructor(app: App, active: ActiveRequests) {
    this.#app = app;
    this.#active = active;
  }

  async handle(exchange: Exchange, channel?: Channel): Promise<void> {
    const { request, response, body, caller, handled } = exchange;
    const reply = channel?.answers ?? handled?.reply ?? new Reply(request, response);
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
        this.#active.cancel({ user: caller.id, session, id: message.params?.requestId });
      }
    }
    const requests = messages.filter((message) => "method" in message && "id" in message) as JSONRPCRequest[];
    if (requests.length === 0) return reply.finish(202);
    if (requests[0]?.method === "initialize")
      response.setHeader("mcp-session-id", newSessionId(requests[0].params?.capabilities));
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
    this.#active.cancelAll();
  }

  #server({ caller, handled }: Exchange, session: unknown, reply: Answers): Server {
    const { info, capabilities, instructions } = serverInfoOf(this.#app, false);
    const server = new Server(info, { capabilities, instructions, jsonSchemaValidator: this.#validator });
    // One handler in place of one a method: registering them all for each request costs more than most calls.
    server.fallbackRequestHandler = (message, extra) => {
      const notify = (method: string, params: JsonObject): void =>
        void extra.sendNotification({ method, params } as ServerNotification).catch(() => {});
      return (
        handled?.outcome ??
        this.#active.run({ user: caller.id, session, id: message.id }, reply, (signal) =>
          dispatch(this.#app, message, { caller, signal, notify, elicit: legacyElicit(session) }),
        )
      );
    };
    return server;
  }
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
