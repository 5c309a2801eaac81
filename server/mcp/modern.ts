import {
  type CallToolResult,
  CLIENT_CAPABILITIES_META_KEY,
  createMcpHandler,
  type GetPromptResult,
  type ListPromptsResult,
  type ListResourcesResult,
  type ListToolsResult,
  type McpHttpHandler,
  type ReadResourceResult,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { type JsonObject, shorten } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import { acceptedLink, elicitByResult, takesUrls } from "./elicitation.js";
import type { Adapter, Exchange } from "./exchange.js";
import { CAPABILITIES, SERVER_INFO } from "./identity.js";
import { Reply } from "./reply.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import type { McpService, RequestContext } from "./service.js";

/** Revision 2026-07-28, through `@modelcontextprotocol/server`. */
export class ModernAdapter implements Adapter {
  readonly #service: McpService;
  readonly #handler: McpHttpHandler;
  readonly #callers = new WeakMap<object, Caller>();

  constructor(service: McpService) {
    this.#service = service;
    this.#handler = createMcpHandler(
      ({ requestInfo }) => this.#server(this.#callers.get(requestInfo ?? {}) as Caller),
      {
        legacy: "reject",
        onerror: (error) => service.log.warn(`refused: ${shorten(error.message, 300)}`),
      },
    );
  }

  async handle({ request, response, body, caller }: Exchange): Promise<void> {
    const reply = new Reply(request, response);
    const controller = new AbortController();
    reply.onAbandon(() => controller.abort());
    const headers = request.headers as Record<string, string>;
    const webRequest = new Request("http://localhost/mcp", { method: "POST", headers, signal: controller.signal });
    this.#callers.set(webRequest, caller);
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

  #server(caller: Caller): Server {
    const service = this.#service;
    const server = new Server(SERVER_INFO, { capabilities: CAPABILITIES });
    server.setRequestHandler("tools/list", () => service.listTools() as ListToolsResult);
    const context = ({ mcpReq }: ServerContext): RequestContext => ({
      caller,
      signal: mcpReq.signal,
      notify: (method, params) => void mcpReq.notify({ method, params }).catch(() => {}),
      // Once only: a user who declined, or is slow, gets the link as text.
      elicit:
        takesUrls((mcpReq.envelope as JsonObject | undefined)?.[CLIENT_CAPABILITIES_META_KEY]) && !mcpReq.inputResponses
          ? elicitByResult
          : undefined,
      opened: acceptedLink(mcpReq.inputResponses),
    });
    server.setRequestHandler("tools/call", ({ params }, ctx) =>
      this.#logged<CallToolResult>(() => service.callTool(params, context(ctx))),
    );
    server.setRequestHandler("prompts/list", () => service.listPrompts() as ListPromptsResult);
    server.setRequestHandler("prompts/get", ({ params }, ctx) =>
      this.#logged<GetPromptResult>(() => service.getPrompt(params, context(ctx))),
    );
    server.setRequestHandler(
      "resources/list",
      async () => (await service.listResources(caller)) as ListResourcesResult,
    );
    server.setRequestHandler("resources/templates/list", () => ({ resourceTemplates: [] }));
    server.setRequestHandler("resources/read", ({ params }) =>
      this.#logged<ReadResourceResult>(() => service.readResource(params.uri, caller, INVALID_PARAMS)),
    );
    return server;
  }

  async #logged<Result>(work: () => JsonObject | Promise<JsonObject>): Promise<Result> {
    try {
      return (await work()) as Result;
    } catch (error) {
      if (error instanceof RpcError) this.#service.log.warn(`refused ${error.code}: ${error.message}`);
      throw error;
    }
  }
}
