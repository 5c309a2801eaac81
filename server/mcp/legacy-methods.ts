import {
  CallToolRequestSchema,
  CompleteRequestSchema,
  GetPromptRequestSchema,
  type JSONRPCRequest,
  ReadResourceRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import type { z } from "zod";
import { type JsonObject, shorten } from "../base/index.js";
import type { RequestContext } from "./request.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import type { McpService } from "./service.js";

const METHOD_NOT_FOUND = -32601;
const RESOURCE_NOT_FOUND = -32002;

/** The methods of the 2025 revisions, with or without a session. */
export function dispatch(
  service: McpService,
  message: JSONRPCRequest,
  context: RequestContext,
): Promise<JsonObject> | JsonObject {
  switch (message.method) {
    case "tools/list":
      return service.listTools();
    case "tools/call":
      return service.callTool(parsed(CallToolRequestSchema, message).params, context);
    case "prompts/list":
      return service.listPrompts();
    case "prompts/get":
      return service.getPrompt(parsed(GetPromptRequestSchema, message).params, context);
    case "resources/list":
      return service.listResources(context.caller);
    case "resources/templates/list":
      return service.listTemplates();
    case "completion/complete":
      return service.complete(parsed(CompleteRequestSchema, message).params);
    case "resources/read":
      return service.readResource(parsed(ReadResourceRequestSchema, message).params.uri, context, RESOURCE_NOT_FOUND);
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
