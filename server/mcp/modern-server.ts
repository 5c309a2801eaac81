import {
  type CallToolResult,
  CLIENT_CAPABILITIES_META_KEY,
  type CompleteResult,
  type GetPromptResult,
  type ListPromptsResult,
  type ListResourcesResult,
  type ListResourceTemplatesResult,
  type ListToolsResult,
  type ReadResourceResult,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import type { JsonObject } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import { BriefServer } from "./brief-server.js";
import { takesUrls } from "./elicitation.js";
import type { RequestContext } from "./request.js";
import { Rounds } from "./rounds.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import type { McpService } from "./service.js";

/** The service as a server of `@modelcontextprotocol/server`, which on stdio also serves the 2025 revisions. */
export function createSdkServer(service: McpService, caller: Caller, era: "modern" | "legacy" = "modern"): Server {
  const { info, capabilities, instructions } = service.identity(true);
  const options = { capabilities, instructions };
  const server = era === "modern" ? new BriefServer(info, options) : new Server(info, options);
  const context = ({ mcpReq }: ServerContext, tool = ""): RequestContext => {
    const isModern = era === "modern";
    const declared = isModern
      ? (mcpReq.envelope as JsonObject | undefined)?.[CLIENT_CAPABILITIES_META_KEY]
      : server.getClientCapabilities();
    const rounds = isModern ? new Rounds(tool, mcpReq.requestState(), mcpReq.inputResponses) : undefined;
    return {
      caller,
      signal: mcpReq.signal,
      notify: (method, params) => void mcpReq.notify({ method, params }).catch(() => {}),
      log: (level, data) => void mcpReq.log(level, data).catch(() => {}),
      // Once only: a user who declined, or is slow, gets the link as text.
      elicit:
        rounds && takesUrls(declared) && !rounds.hasAnsweredLink ? (needed) => rounds.offerLink(needed) : undefined,
      opened: rounds?.acceptedLinks,
      capabilities: declared,
      rounds,
      ask: isModern
        ? undefined
        : (method, params) =>
            mcpReq.send(
              { method: method as "elicitation/create", params },
              { signal: mcpReq.signal, timeout: service.limits.answerTimeout * 1000 },
            ),
    };
  };
  const logged = async <Result>(work: Promise<JsonObject>): Promise<Result> => {
    try {
      return (await work) as Result;
    } catch (error) {
      if (error instanceof RpcError) service.log.warn(`refused ${error.code}: ${error.message}`);
      throw error;
    }
  };
  server.setRequestHandler("tools/list", () => service.listTools() as ListToolsResult);
  server.setRequestHandler("tools/call", ({ params }, ctx) =>
    logged<CallToolResult>(service.callTool(params, context(ctx, params.name))),
  );
  server.setRequestHandler("prompts/list", () => service.listPrompts() as ListPromptsResult);
  server.setRequestHandler("prompts/get", ({ params }, ctx) =>
    logged<GetPromptResult>(service.getPrompt(params, context(ctx))),
  );
  server.setRequestHandler("resources/list", () => logged<ListResourcesResult>(service.listResources(caller)));
  server.setRequestHandler("resources/templates/list", () => service.listTemplates() as ListResourceTemplatesResult);
  server.setRequestHandler("resources/read", ({ params }, ctx) =>
    logged<ReadResourceResult>(service.readResource(params.uri, context(ctx), INVALID_PARAMS)),
  );
  if (capabilities.completions) {
    server.setRequestHandler("completion/complete", ({ params }) => logged<CompleteResult>(service.complete(params)));
  }
  return server;
}
