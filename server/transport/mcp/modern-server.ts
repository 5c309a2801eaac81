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
import type { JsonObject } from "../../base/index.js";
import {
  type App,
  callTool,
  complete,
  getPrompt,
  INVALID_PARAMS,
  listPrompts,
  listResources,
  listTemplates,
  Questions,
  type RequestContext,
  RpcError,
  readResource,
} from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { BriefServer } from "./brief-server.js";
import { modernElicit } from "./client-input.js";
import { briefInfoOf, serverInfoOf } from "./server-info.js";

/**
 * The app as a server of `@modelcontextprotocol/server`, which on stdio also serves the 2025 revisions. With `outcome`,
 * it answers one request that has already been carried out.
 */
export function createSdkServer(
  app: App,
  caller: Caller,
  revision: "modern" | "legacy",
  outcome?: Promise<JsonObject>,
): Server {
  const { info, capabilities, instructions } = serverInfoOf(app, true);
  const options = { capabilities, instructions };
  const server = revision === "modern" ? new BriefServer(briefInfoOf(app), info, options) : new Server(info, options);
  const context = ({ mcpReq }: ServerContext, tool = ""): RequestContext => {
    const isModern = revision === "modern";
    const declared = isModern
      ? (mcpReq.envelope as JsonObject | undefined)?.[CLIENT_CAPABILITIES_META_KEY]
      : server.getClientCapabilities();
    const questions = isModern ? new Questions(tool, mcpReq.requestState(), mcpReq.inputResponses) : undefined;
    return {
      caller,
      signal: mcpReq.signal,
      notify: (method, params) => void mcpReq.notify({ method, params }).catch(() => {}),
      log: (level, data) => void mcpReq.log(level, data).catch(() => {}),
      elicit: questions && modernElicit(declared, questions),
      opened: questions?.acceptedLinks,
      capabilities: declared,
      questions,
      ask: isModern
        ? undefined
        : (method, params) =>
            mcpReq.send(
              { method: method as "elicitation/create", params },
              { signal: mcpReq.signal, timeout: app.settings.answerTimeout * 1000 },
            ),
    };
  };
  const logged = async <Result>(work: () => JsonObject | Promise<JsonObject>): Promise<Result> => {
    try {
      return (await (outcome ?? work())) as Result;
    } catch (error) {
      if (error instanceof RpcError) app.log.warn(`refused ${error.code}: ${error.message}`);
      throw error;
    }
  };
  server.setRequestHandler("tools/list", () => ({ tools: app.catalog.definitions }) as unknown as ListToolsResult);
  server.setRequestHandler("tools/call", ({ params }, ctx) =>
    logged<CallToolResult>(() => callTool(app, params, context(ctx, params.name))),
  );
  server.setRequestHandler("prompts/list", () => listPrompts(app) as ListPromptsResult);
  server.setRequestHandler("prompts/get", ({ params }, ctx) =>
    logged<GetPromptResult>(() => getPrompt(app, params, context(ctx))),
  );
  server.setRequestHandler("resources/list", () => logged<ListResourcesResult>(() => listResources(app, caller)));
  server.setRequestHandler("resources/templates/list", () => listTemplates(app) as ListResourceTemplatesResult);
  server.setRequestHandler("resources/read", ({ params }, ctx) =>
    logged<ReadResourceResult>(() => readResource(app, params.uri, context(ctx), INVALID_PARAMS)),
  );
  if (capabilities.completions) {
    server.setRequestHandler("completion/complete", ({ params }) =>
      logged<CompleteResult>(() => complete(app, params)),
    );
  }
  return server;
}
