import {
  CallToolRequestSchema,
  CompleteRequestSchema,
  GetPromptRequestSchema,
  type JSONRPCRequest,
  ReadResourceRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import type { z } from "zod";
import { type JsonObject, shorten } from "../../base/index.js";
import {
  type App,
  callTool,
  complete,
  getPrompt,
  INVALID_PARAMS,
  listPrompts,
  listResources,
  listTemplates,
  type RequestContext,
  RpcError,
  readResource,
} from "../../core/index.js";
import { LEGACY_RESOURCE_NOT_FOUND } from "./revisions.js";

const METHOD_NOT_FOUND = -32601;

/** The methods of the 2025 revisions, with or without a session. */
export function dispatch(app: App, message: JSONRPCRequest, context: RequestContext): Promise<JsonObject> | JsonObject {
  switch (message.method) {
    case "tools/list":
      return { tools: app.catalog.definitions };
    case "tools/call":
      return callTool(app, parsed(CallToolRequestSchema, message).params, context);
    case "prompts/list":
      return listPrompts(app);
    case "prompts/get":
      return getPrompt(app, parsed(GetPromptRequestSchema, message).params, context);
    case "resources/list":
      return listResources(app, context.caller);
    case "resources/templates/list":
      return listTemplates(app);
    case "completion/complete":
      return complete(app, parsed(CompleteRequestSchema, message).params);
    case "resources/read":
      return readResource(
        app,
        parsed(ReadResourceRequestSchema, message).params.uri,
        context,
        LEGACY_RESOURCE_NOT_FOUND,
      );
    default:
      throw new RpcError(METHOD_NOT_FOUND, `Method not found: ${shorten(message.method, 100)}`);
  }
}

function parsed<T>(schema: z.ZodType<T>, message: JSONRPCRequest): T {
  const { data, error } = schema.safeParse(message);
  if (!error) return data;
  const issues = error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`);
  throw new RpcError(INVALID_PARAMS, `Invalid ${message.method} request: ${issues.join("; ")}`);
}
