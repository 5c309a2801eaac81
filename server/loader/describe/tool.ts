import { type JsonObject, type Limits, stringifyJson } from "../../base/index.js";
import {
  DESCRIBE_TOOL,
  isShortened,
  type LookUpOptions,
  lookUpReply,
  lookUpSchema,
  replyKeyOf,
} from "../../openapi/index.js";
import { curatePart, isHidden } from "../curation/schemas.js";
import { handlerTool } from "../handler.js";
import type { Tool, ToolOf } from "../tool.js";
import { findOperation, type Operations } from "./operations.js";

/** Says more of an operation, by the name that it is served under. */
export type Summary = (name: string, tool: ToolOf<"operation">) => Promise<JsonObject>;

/** A reply's shape comes unasked, so it gets this share of a definition's room. */
const REPLY_SHARE = 0.25;

/** Gives what a tool's definition has no room for. */
export function describeTool(operations: Operations, summaryOf?: Summary, advice?: string): Tool {
  return handlerTool({
    name: DESCRIBE_TOOL,
    description: "Gives an operation's arguments and reply, or one part in full.",
    properties: {
      operation: { type: "string", description: summaryOf ? "Its name, from a search." : "Its tool's name." },
      path: { type: "string", description: 'Such as "requestBodyContent.spec" or "reply".' },
    },
    options: { readOnly: true, openWorld: false, title: "Describe an operation", required: ["operation"] },
    async handle({ operation, path }, { limits }) {
      const [name, tool] = findOperation(operations, String(operation), advice);
      const wanted = typeof path === "string" ? path.trim() : "";
      const about = wanted
        ? await describePart(tool, wanted, limits)
        : { ...(await summaryOf?.(name, tool)), ...(await describeWhole(tool, limits)) };
      return { text: stringifyJson({ operation: name, ...about }) };
    },
  });
}

/** Operations whose schemas are all published whole need no tool to look them up. */
export function lookUpTools(operations: Operations): Tool[] {
  return [...operations.values()].some((tool) => isShortened(tool.inputSchema())) ? [describeTool(operations)] : [];
}

async function describeWhole(tool: ToolOf<"operation">, limits: Limits): Promise<JsonObject> {
  const { operation, description } = tool;
  const inputSchema = tool.inputSchema();
  const options = optionsFor(tool, limits.maxDefinitionBytes * REPLY_SHARE);
  const reply = await lookUpReply(operation, replyKeyOf(operation), options);
  const unlisted = [...operation.parameters, ...(operation.body ? [operation.body] : [])]
    .map(({ key }) => key)
    .filter((key) => options.showsArgument([key]) && !Object.hasOwn(Object(inputSchema.properties), key));
  return {
    method: operation.method,
    path: operation.path,
    description,
    inputSchema,
    otherArguments: unlisted.length > 0 ? unlisted : undefined,
    replySchema: reply?.schema,
  };
}

async function describePart(tool: ToolOf<"operation">, path: string, limits: Limits): Promise<JsonObject> {
  const { operation, curation } = tool;
  const options = optionsFor(tool, limits.maxDefinitionBytes);
  const { steps, isReply, schema, unlisted } = await lookUpSchema(operation, path, options);
  return {
    path: steps.join("."),
    schema: curation && !isReply ? curatePart(schema, steps, operation, curation) : schema,
    otherFields: unlisted.length > 0 ? unlisted : undefined,
  };
}

function optionsFor({ curation }: ToolOf<"operation">, maxBytes: number): LookUpOptions {
  return { maxBytes, showsArgument: (steps) => !isHidden(curation, steps), fields: curation?.fields };
}
