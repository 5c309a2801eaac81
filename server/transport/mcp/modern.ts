import { createMcpHandler, type McpHttpHandler } from "@modelcontextprotocol/server";
import { shorten } from "../../base/index.js";
import type { App } from "../../core/index.js";
import type { Adapter, Exchange } from "./exchange.js";
import { createSdkServer } from "./modern-server.js";
import { Reply } from "./reply.js";

/** Revision 2026-07-28, through `@modelcontextprotocol/server`. */
export class ModernAdapter implements Adapter {
  readonly #handler: McpHttpHandler;
  readonly #exchanges = new WeakMap<object, Exchange>();

  constructor(app: App) {
    this.#handler = createMcpHandler(
      ({ requestInfo }) => {
        const { caller, handled } = this.#exchanges.get(requestInfo ?? {}) as Exchange;
        return createSdkServer(app, caller, "modern", handled?.outcome);
      },
      {
        legacy: "reject",
        maxSubscriptions: app.settings.maxSessions,
        onerror: (error) => app.log.warn(`refused: ${shorten(error.message, 300)}`),
      },
    );
    const { notify } = this.#handler;
    app.watch((change) => ("uri" in change ? notify.resourceUpdated(change.uri) : notify[`${change.list}Changed`]()));
  }

  async handle(exchange: Exchange): Promise<void> {
    const { request, response, body, handled } = exchange;
    const reply = handled?.reply ?? new Reply(request, response);
    const controller = new AbortController();
    reply.onAbandon(() => controller.abort());
    const headers = request.headers as Record<string, string>;
    const webRequest = new Request("http://localhost/mcp", { method: "POST", headers });
    // A signal given to the constructor is followed through weak references, which keep each call until a full collection.
    Object.defineProperty(webRequest, "signal", { value: controller.signal });
    this.#exchanges.set(webRequest, exchange);
    const answer = await this.#handler.fetch(webRequest, { parsedBody: body });
    if (!answer.body || answer.headers.get("content-type") !== "text/event-stream") {
      return reply.finish(answer.status, (await answer.text()) || undefined);
    }
    let last = "";
    const decoder = new TextDecoder();
    for await (const frame of answer.body as unknown as AsyncIterable<Uint8Array>) {
      last = decoder.decode(frame);
      reply.write(last);
    }
    // A caller that takes only JSON has got nothing so far, and gets the last message, which is the result.
    reply.finish(200, response.headersSent ? undefined : /^data: (.*)$/m.exec(last)?.[1]);
  }

  close(): Promise<void> {
    return this.#handler.close();
  }
}
