import {
  GptserveError,
  type JsonObject,
  keepFields,
  shorten,
  stringifyJson,
  tryParseJson,
  unmatchedFields,
} from "../../base/index.js";
import {
  describeTool,
  findOperation,
  type Handler,
  handlerTool,
  isReadOnly,
  type Operations,
  type Output,
  type Tool,
  type ToolOf,
} from "../../loader/index.js";
import { withinBudget } from "../../runtime/index.js";
import { idSources } from "./ids.js";
import { headlineOf, inFull, searcher } from "./search.js";

const SEARCH_ADVICE = "gptserve_search_operations finds others";
const READ = "gptserve_read_operation";
const WRITE = "gptserve_write_operation";
const OPERATION = { type: "string", description: "Its name, from a search." };
const CALL_PROPERTIES = {
  operation: OPERATION,
  arguments: { type: "object", description: "As gptserve_describe_operation gives them." },
  fields: {
    type: "array",
    items: { type: "string" },
    description: 'The reply fields to keep, such as "user.login".',
  },
};

const called = new WeakMap<Handler, Operations>();

/** The operations that a tool calls for its callers, if it is the one that reads or the one that writes. */
export function operationsBehind(tool: Tool): Operations | undefined {
  return tool.kind === "handler" ? called.get(tool.handle) : undefined;
}

/** The name of the tool that calls an operation in search mode. */
export const executorOf = (tool: Tool): string => (isReadOnly(tool) ? READ : WRITE);

/** An operation with a widget, an entry point or rules on who may call it needs a tool of its own. */
export function isSearchable(tool: Tool): tool is ToolOf<"operation"> {
  const { widget, entryPoint, scopes, expose = "true" } = tool.options;
  return tool.kind === "operation" && !widget && !entryPoint && !scopes && expose === "true";
}

/**
 * Four tools in place of one for each operation. Reads have their own, so that hosts need not confirm them.
 * The `listed` operations keep their own tools, and can only be described.
 */
export function searchTools(operations: Operations, listed: Operations): Tool[] {
  const all = [...operations.values()];
  const apis = shorten([...new Set(all.map(({ api }) => api.title || "an API"))].join(", "), 300);
  const idsOf = idSources(operations);
  const lookUp = { readOnly: true, openWorld: false };
  return [
    handlerTool({
      name: "gptserve_search_operations",
      description: `Finds the operations of ${apis} (${all.length} in all) that fit a task, best first. Start here.`,
      properties: {
        query: { type: "string", description: 'The whole task, such as "email open invoices".' },
        limit: { type: "integer", minimum: 1, maximum: 50, description: "10 if left out." },
      },
      options: { ...lookUp, title: "Search operations", required: ["query"] },
      handle: searcher([...operations], idsOf, summaryOf),
    }),
    describeTool(
      new Map([...listed, ...operations]),
      async (name, tool) =>
        operations.has(name) ? { ...summaryOf(name, tool), idsFrom: inFull(await idsOf(name)) } : { callWith: name },
      SEARCH_ADVICE,
    ),
    handlerTool({
      name: READ,
      description: "Calls an operation that only reads.",
      properties: CALL_PROPERTIES,
      options: { readOnly: true, title: "Read operation", required: ["operation"] },
      handle: caller(operations, READ),
    }),
    handlerTool({
      name: WRITE,
      description: "Calls an operation that changes something.",
      properties: CALL_PROPERTIES,
      options: { title: "Write operation", required: ["operation"] },
      handle: caller(operations, WRITE),
    }),
  ].filter(({ name }) => name !== WRITE || !all.every(isReadOnly));
}

function summaryOf(name: string, tool: ToolOf<"operation">): JsonObject {
  const { method, path, deprecated } = tool.operation;
  return {
    operation: name,
    method,
    path,
    summary: shorten(headlineOf(tool) || tool.description, 200),
    deprecated: deprecated || undefined,
    callWith: executorOf(tool),
  };
}

function caller(operations: Operations, through: string): Handler {
  const handle: Handler = async (
    { operation, arguments: args = {}, fields = [] },
    { call, limits },
  ): Promise<Output> => {
    const [name, tool] = findOperation(operations, String(operation), SEARCH_ADVICE);
    if (through === READ && !isReadOnly(tool)) {
      throw new GptserveError("refused", `"${name}" may change something, so ${READ} does not call it`, {
        fix: `Use ${WRITE}, if it is listed.`,
      });
    }
    const output = await call(tool, args as JsonObject);
    const json = (fields as string[]).length > 0 ? tryParseJson(output.whole ?? output.text) : undefined;
    if (json === undefined) return output;
    const unknownFields = unmatchedFields(json, fields as string[]);
    const { reply } = output;
    return {
      ...output,
      reply: reply && unknownFields ? { ...reply, useful: { ...reply.useful, unknownFields } } : reply,
      whole: undefined,
      ...withinBudget(stringifyJson(keepFields(json, fields as string[])), tool.operation, limits),
    };
  };
  called.set(handle, operations);
  return handle;
}
