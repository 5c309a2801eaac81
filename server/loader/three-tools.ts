import { GptserveError, isObject, type JsonObject, nearest, stringifyJson, tryParseJson } from "../base/index.js";
import { handlerTool } from "./handler.js";
import type { Handler, Tool, ToolOf, Unlinked } from "./tool.js";

const OPERATION = { type: "string", description: "The operation's name, as listed." };

export function wantsThreeTools(): boolean {
  return process.env.GPTSCRIPT_OPENAPI_REVAMP?.toLowerCase() === "true";
}

/** Upstream's other way to offer operations to a model: one tool to list them, one to describe one, one to run it. */
export function threeTools(entries: readonly Unlinked[]): Unlinked[] {
  const tools = entries.flatMap(({ tool }): ToolOf<"operation">[] => (tool.kind === "operation" ? [tool] : []));
  const [first] = tools;
  if (!first) return [];
  const title = first.api.title || "the API";
  const find = (name: unknown): Tool => {
    const tool = tools.find((candidate) => candidate.name === name);
    if (tool) return tool;
    const fix = `The nearest name is "${nearest(
      String(name),
      tools.map((candidate) => candidate.name),
    )}".`;
    throw new GptserveError("not_found", `there is no operation "${name}"`, { fix });
  };
  const define = (
    verb: string,
    description: string,
    properties: Record<string, JsonObject>,
    handle: Handler,
  ): Unlinked => {
    // The operations are served themselves, each under its own rules, which these would bypass.
    const options = { expose: "false" as const, required: Object.keys(properties).slice(0, 1) };
    return {
      tool: handlerTool({ name: `${verb} ${title}`, description, source: first.source, properties, options, handle }),
      references: [],
    };
  };
  const summaries = tools.map(({ name, operation, description }) => [
    name,
    { summary: operation.summary || description },
  ]);
  const args = {
    description: "The arguments as a JSON object, in text, that fits the operation's schema.",
    type: ["string", "object"],
  };
  return [
    define("list operations", `Lists the operations of ${title}. Start here.`, {}, () => ({
      text: stringifyJson({ operations: Object.fromEntries(summaries) }),
    })),
    define(
      "get schema",
      `Gives the JSON Schema of the arguments of an operation of ${title}.`,
      { operation: OPERATION },
      ({ operation }) => ({
        text: stringifyJson(find(operation).inputSchema()),
      }),
    ),
    define(
      "run operation",
      `Runs an operation of ${title}. Get its schema first.`,
      { operation: OPERATION, args },
      (given, { call }) => {
        const parsed = typeof given.args === "string" ? tryParseJson(given.args || "{}") : (given.args ?? {});
        if (!isObject(parsed)) throw new GptserveError("invalid", '"args" is not a JSON object');
        return call(find(given.operation), parsed);
      },
    ),
  ];
}
