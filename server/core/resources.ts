import { type JsonObject, shorten } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import { mayUse } from "./access.js";
import type { App } from "./feature.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";
import type { Prompt, ResourceContext, Template } from "./served.js";

/** The protocol's own cap. */
const MAX_COMPLETIONS = 100;

export interface PromptParams {
  readonly name: string;
  readonly arguments?: Readonly<Record<string, string>>;
}

export interface CompleteParams {
  readonly ref: { readonly name: string } | { readonly uri: string };
  readonly argument: { readonly name: string; readonly value: string };
}

const templatesOf = ({ parts }: App): Template[] => parts.flatMap((part) => part.templates?.() ?? []);

/** Of two with one name, that of the later feature is served. */
function promptsOf({ parts }: App): Map<string, Prompt> {
  return new Map(parts.flatMap((part) => part.prompts?.() ?? []).map((prompt) => [prompt.name, prompt]));
}

export async function listResources({ parts }: App, caller: Caller): Promise<JsonObject> {
  return { resources: (await Promise.all(parts.map(({ resources }) => resources?.list(caller) ?? []))).flat() };
}

export function listTemplates(app: App): JsonObject {
  return { resourceTemplates: templatesOf(app).map(({ read: _read, complete: _complete, ...listed }) => listed) };
}

/** `notFoundCode` differs between the revisions. */
export async function readResource(
  app: App,
  uri: string,
  { caller, signal }: ResourceContext,
  notFoundCode: number,
): Promise<JsonObject> {
  for (const { resources } of app.parts) {
    const contents = resources && (await resources.read(uri, { caller, signal }));
    if (contents) return { contents };
  }
  for (const template of templatesOf(app)) {
    const { UriTemplate } = await import("@modelcontextprotocol/sdk/shared/uriTemplate.js");
    const match = new UriTemplate(template.uriTemplate).match(uri);
    if (!match) continue;
    const variables = Object.entries(match).map(([name, value]) => [name, decoded(String(value))]);
    return { contents: await template.read(uri, Object.fromEntries(variables), { caller, signal }) };
  }
  throw new RpcError(notFoundCode, `Resource not found: ${shorten(uri, 200)}`, { uri });
}

function decoded(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    throw new RpcError(INVALID_PARAMS, `"${shorten(value, 100)}" in the URI is not percent-encoded properly`);
  }
}

export function listPrompts(app: App): JsonObject {
  const prompts = [...promptsOf(app).values()];
  return { prompts: prompts.map(({ get: _get, complete: _complete, access: _access, ...listed }) => listed) };
}

export async function getPrompt(
  app: App,
  params: PromptParams,
  { caller, signal }: ResourceContext,
): Promise<JsonObject> {
  const prompt = promptsOf(app).get(params.name);
  if (!prompt) throw new RpcError(INVALID_PARAMS, `Unknown prompt "${shorten(params.name, 128)}"`);
  if (!mayUse(caller, prompt.access)) {
    throw new RpcError(INVALID_PARAMS, "Sign in with the scopes of this prompt's tool first");
  }
  const args: Record<string, string> = {};
  for (const { name, required } of prompt.arguments) {
    const value = params.arguments?.[name];
    if (value !== undefined) args[name] = value;
    else if (required) throw new RpcError(INVALID_PARAMS, `The argument "${name}" is required`);
  }
  return { description: prompt.description, ...(await prompt.get(args, { caller, signal })) };
}

export async function complete(app: App, { ref, argument }: CompleteParams): Promise<JsonObject> {
  const owner =
    "uri" in ref ? templatesOf(app).find(({ uriTemplate }) => uriTemplate === ref.uri) : promptsOf(app).get(ref.name);
  const completer = Object.entries(owner?.complete ?? {}).find(([name]) => name === argument.name)?.[1];
  const values = (await completer?.(argument.value)) ?? [];
  const total = values.length;
  return { completion: { values: values.slice(0, MAX_COMPLETIONS), total, hasMore: total > MAX_COMPLETIONS } };
}
