import { type JsonObject, shorten } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import { INVALID_PARAMS, RpcError } from "./rpc.js";

/** The protocol's own cap. */
const MAX_COMPLETIONS = 100;

export interface ExtraContext {
  readonly caller: Caller;
  readonly signal: AbortSignal;
}

export interface Contents {
  readonly uri: string;
  readonly mimeType?: string;
  readonly text?: string;
  /** Base64. */
  readonly blob?: string;
}

interface Described {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
}

type Completers = Readonly<Record<string, (value: string) => readonly string[] | Promise<readonly string[]>>>;

export interface ExtraResource extends Described {
  readonly uri: string;
  readonly mimeType?: string;
  read(uri: string, context: ExtraContext): Promise<readonly Contents[]>;
}

export interface ExtraTemplate extends Described {
  readonly uriTemplate: string;
  readonly mimeType?: string;
  readonly complete?: Completers;
  read(uri: string, variables: Record<string, string>, context: ExtraContext): Promise<readonly Contents[]>;
}

export interface ExtraPrompt extends Described {
  readonly arguments: readonly { readonly name: string; readonly description?: string; readonly required: boolean }[];
  readonly complete?: Completers;
  get(
    args: Record<string, string>,
    context: ExtraContext,
  ): Promise<{ messages: readonly unknown[]; description?: string }>;
}

/** What a program serves besides tools. */
export interface Extras {
  readonly resources: readonly ExtraResource[];
  readonly templates: readonly ExtraTemplate[];
  readonly prompts: readonly ExtraPrompt[];
}

interface HasExtras {
  readonly extras?: Extras;
}

export interface CompleteParams {
  readonly ref: { readonly name: string } | { readonly uri: string };
  readonly argument: { readonly name: string; readonly value: string };
}

export function listTemplates({ extras }: HasExtras): JsonObject[] {
  return extras?.templates.map(({ read: _read, complete: _complete, ...listed }) => listed) ?? [];
}

export async function readExtra(
  { extras }: HasExtras,
  uri: string,
  context: ExtraContext,
): Promise<readonly Contents[] | undefined> {
  const resource = extras?.resources.find((one) => one.uri === uri);
  if (resource || !extras?.templates.length) return resource?.read(uri, context);
  const { UriTemplate } = await import("@modelcontextprotocol/sdk/shared/uriTemplate.js");
  for (const template of extras.templates) {
    const match = new UriTemplate(template.uriTemplate).match(uri);
    if (!match) continue;
    const variables = Object.entries(match).map(([name, value]) => [name, decoded(String(value))]);
    return template.read(uri, Object.fromEntries(variables), context);
  }
  return undefined;
}

function decoded(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    throw new RpcError(INVALID_PARAMS, `"${shorten(value, 100)}" in the URI is not percent-encoded properly`);
  }
}

export async function complete({ extras }: HasExtras, { ref, argument }: CompleteParams): Promise<JsonObject> {
  const owner =
    "uri" in ref
      ? extras?.templates.find(({ uriTemplate }) => uriTemplate === ref.uri)
      : extras?.prompts.find(({ name }) => name === ref.name);
  const completer = Object.entries(owner?.complete ?? {}).find(([name]) => name === argument.name)?.[1];
  const values = (await completer?.(argument.value)) ?? [];
  const total = values.length;
  return { completion: { values: values.slice(0, MAX_COMPLETIONS), total, hasMore: total > MAX_COMPLETIONS } };
}
