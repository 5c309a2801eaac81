import { randomUUID } from "node:crypto";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { isInitializeRequest } from "@modelcontextprotocol/sdk/types.js";
import { type LimitName, LONGEST_TIMER, messageOf, overLimit } from "../../base/index.js";
import { type App, errorMessage, SERVER_ERROR } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import type { Adapter, Exchange } from "./exchange.js";
import { Reply } from "./reply.js";
import { createSessionServer } from "./session-server.js";

interface Session {
  readonly user: string;
  readonly transport: StreamableHTTPServerTransport;
  readonly expiry: NodeJS.Timeout;
  /** POSTs that are still being answered. An open GET stream alone keeps no session alive. */
  busy: number;
}

/** The 2025 revisions with sessions. A request that names none is served without one. */
export class Sessions implements Adapter {
  readonly #app: App;
  readonly #stateless: Adapter;
  readonly #open = new Map<string, Session>();

  constructor(app: App, stateless: Adapter) {
    this.#app = app;
    this.#stateless = stateless;
  }

  async handle(exchange: Exchange): Promise<void> {
    if (isInitializeRequest(exchange.body)) return this.#start(exchange);
    const id = exchange.request.headers["mcp-session-id"];
    if (!id) return this.#stateless.handle(exchange);
    const session = this.#open.get(String(id));
    if (session?.user === exchange.caller.id) return this.#pass(session, exchange);
    this.#refuse(exchange, 404, "The session is unknown or has expired. Send initialize again.");
  }

  async close(): Promise<void> {
    await Promise.all([this.#stateless.close(), ...[...this.#open.values()].map(({ transport }) => transport.close())]);
  }

  async #start(exchange: Exchange): Promise<void> {
    const limits = this.#app.settings;
    const limit = this.#limitReached(exchange.caller);
    if (limit) return this.#refuse(exchange, 429, messageOf(overLimit("this session", limit, limits)));
    const id = randomUUID();
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => id });
    const expire = (): void => void (session.busy > 0 ? expiry.refresh() : transport.close());
    const expiry = setTimeout(expire, Math.min(limits.sessionIdleTimeout * 1000, LONGEST_TIMER)).unref();
    const session: Session = { user: exchange.caller.id, transport, expiry, busy: 0 };
    this.#open.set(id, session);
    await createSessionServer(this.#app, () => {
      clearTimeout(expiry);
      this.#open.delete(id);
    }).connect(transport);
    await this.#pass(session, exchange);
    // The transport refused the request, so nobody knows the id.
    if (!transport.sessionId) await transport.close();
  }

  #limitReached({ id, signedIn }: Caller): LimitName | undefined {
    const { maxSessions, maxCallerSessions } = this.#app.settings;
    if (this.#open.size >= maxSessions) return "maxSessions";
    const own = signedIn ? [...this.#open.values()].filter(({ user }) => user === id).length : 0;
    return own >= maxCallerSessions ? "maxCallerSessions" : undefined;
  }

  #pass(session: Session, { request, response, body, caller }: Exchange): Promise<void> {
    if (request.method === "POST") {
      session.busy++;
      response.once("close", () => {
        session.busy--;
        session.expiry.refresh();
      });
    }
    const auth = { token: "", clientId: caller.id, scopes: [], extra: { caller } };
    return session.transport.handleRequest(Object.assign(request, { auth }), response, body);
  }

  #refuse({ request, response }: Exchange, status: number, reason: string): void {
    this.#app.log.warn(`refused ${status}: ${reason}`);
    new Reply(request, response).finish(status, JSON.stringify(errorMessage(SERVER_ERROR, reason)));
  }
}
