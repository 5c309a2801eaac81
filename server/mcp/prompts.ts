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
export function listPrompts({ entries, extras }: Catalog): JsonObject[] {
  const own = extras?.prompts.map(({ get: _get, complete: _complete, ...listed }) => listed) ?? [];
  const ofTools = [...entries.values()]
    .filter(({ prompt, definition }) => prompt && !own.some(({ name }) => name === definition.name))
    .map((entry) => {
      const { name, title, description } = entry.definition;
      return { name, title, description, arguments: argumentsOf(entry) };
    });
  return [...ofTools, ...own];
}

export async function getPrompt(
  { entries, extras }: Catalog,
  runtime: Runtime,
  params: PromptParams,
  request: Pick<RunRequest, "caller" | "signal">,
): Promise<JsonObject> {
  const own = extras?.prompts.find(({ name }) => name === params.name);
  if (own) return { description: own.description, ...(await own.get(declared(own.arguments, params), request)) };
  const entry = entries.get(params.name);
  if (!entry?.prompt) throw new RpcError(INVALID_PARAMS, `Unknown prompt "${shorten(params.name, 128)}"`);
  if (!mayUse(request.caller, entry.access))
    throw new RpcError(INVALID_PARAMS, "Sign in with the scopes of this prompt's tool first");
  const args = declared(argumentsOf(entry), params);
  const instructions = await runtime.instructions({ ...request, tool: entry.tool, input: stringifyJson(args) });
  const text = briefing(entry.tool, entry.prompt, instructions, args);
  return { description: entry.definition.description, messages: [{ role: "user", content: { type: "text", text } }] };
}

function declared(
  wanted: readonly { name: string; required?: boolean }[],
  params: PromptParams,
): Record<string, string> {
  const args: Record<string, string> = {};
  for (const { name, required } of wanted) {
    const value = params.arguments?.[name];
    if (value !== undefined) args[name] = value;
    else if (required) throw new RpcError(INVALID_PARAMS, `The argument "${name}" is required`);
  }
  return args;
}
