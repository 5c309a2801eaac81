import { type JsonObject, shorten, stringifyJson } from "../base/index.js";
import { callSchema, type RunRequest, type Runtime } from "../runtime/index.js";
import { mayUse } from "./access.js";
import type { Catalog, CatalogEntry } from "./catalog.js";
import { briefing } from "./hand-off.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";

export interface PromptParams {
  readonly name: string;
  readonly arguments?: Readonly<Record<string, string>>;
}

function argumentsOf({ tool }: CatalogEntry): { name: string; description?: string; required: boolean }[] {
  const { properties, required = [] } = callSchema(tool) as {
    properties: Record<string, JsonObject>;
    required?: string[];
  };
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    description: schema.description as string | undefined,
    required: required.includes(name),
  }));
}

/** Each prompt tool is also an MCP prompt, for the host's own model. */
export function listPrompts({ entries }: Catalog): JsonObject[] {
  return [...entries.values()]
    .filter(({ prompt }) => prompt)
    .map((entry) => {
      const { name, title, description } = entry.definition;
      return { name, title, description, arguments: argumentsOf(entry) };
    });
}

export async function getPrompt(
  { entries }: Catalog,
  runtime: Runtime,
  params: PromptParams,
  request: Pick<RunRequest, "caller" | "signal">,
): Promise<JsonObject> {
  const entry = entries.get(params.name);
  if (!entry?.prompt) throw new RpcError(INVALID_PARAMS, `Unknown prompt "${shorten(params.name, 128)}"`);
  if (!mayUse(request.caller, entry.access))
    throw new RpcError(INVALID_PARAMS, "Sign in with the scopes of this prompt's tool first");
  const args: JsonObject = {};
  for (const { name, required } of argumentsOf(entry)) {
    const value = params.arguments?.[name];
    if (value !== undefined) args[name] = value;
    else if (required) throw new RpcError(INVALID_PARAMS, `The argument "${name}" is required`);
  }
  const instructions = await runtime.instructions({ ...request, tool: entry.tool, input: stringifyJson(args) });
  const text = briefing(entry.tool, entry.prompt, instructions, args);
  return { description: entry.definition.description, messages: [{ role: "user", content: { type: "text", text } }] };
}
