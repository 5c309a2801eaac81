import { GptserveError, hashOf, isObject, type Limits, tryParseJson } from "../base/index.js";
import { complete } from "./attempts.js";
import { cachedReply, keepReply, replyFile } from "./cache.js";
import { type Dialect, firstDialect } from "./dialect.js";
import {
  defaultEndpoint,
  type Endpoint,
  isOpenAi,
  splitModelName,
  urlEndpoint,
  usualApi,
  type Variables,
} from "./endpoints.js";
import { explain } from "./failure.js";
import { withAttachmentsOf } from "./prepare.js";
import { replyLines } from "./transport.js";
import type { ChatRequest, Effort, ModelApi, Models } from "./types.js";

interface ModelSettings extends Limits {
  readonly defaultModel?: string;
  readonly modelApi?: ModelApi | "auto";
}

const OPENAI_DEFAULT = "gpt-6-luna";
/** Gateways and Azure's deployments are set up under this name, and need not know a newer one. */
const OTHER_DEFAULT = "gpt-4o";

export function createModels(env: Variables, settings: ModelSettings): Models {
  const configured = defaultEndpoint(env);
  const dialects = new Map<string, Dialect>();
  const endpointAt = (url?: string): Endpoint => {
    if (url) return urlEndpoint(url, env);
    if (configured) return configured;
    throw new GptserveError("unavailable", "this needs a model, and none is configured", {
      fix: "Set OPENAI_API_KEY, or OPENAI_BASE_URL for a local model or Azure.",
    });
  };
  return {
    defaultModel: settings.defaultModel ?? (configured && !isOpenAi(configured) ? OTHER_DEFAULT : OPENAI_DEFAULT),
    canServe: (name) => Boolean(configured || splitModelName(name).provider),
    credentials: () => ({
      ...(env.OPENAI_API_KEY && { OPENAI_API_KEY: env.OPENAI_API_KEY }),
      ...(env.OPENAI_BASE_URL && { OPENAI_BASE_URL: env.OPENAI_BASE_URL }),
    }),
    list: async (signal) => listModels(endpointAt(), settings, signal),
    async chat(request, options) {
      const { provider, cache } = options;
      const { model, provider: url } = splitModelName(request.model);
      const endpoint = async (again: boolean): Promise<Endpoint> =>
        provider ? { baseUrl: await provider.address(again) } : endpointAt(url);
      const fixed = provider ? undefined : endpointAt(url);
      const identity = JSON.stringify([provider?.id, fixed?.baseUrl, fixed?.azure, model]);
      const file = cache && replyFile(cache.dir, [identity, cache.owner, withAttachmentsOf(request)]);
      const known = file && (await cachedReply(file));
      if (known) {
        if (known.text) options.onText?.(known.text);
        return known;
      }
      const reasoning = request.reasoning ?? usualEffort(model, request);
      // A model may take a field, such as the temperature, only while it does not reason.
      const key = `${identity} ${reasoning === "none"}`;
      const route = {
        endpoint,
        origin: hashOf(identity, 16),
        dialect: dialects.get(key) ?? firstDialect(settings.modelApi ?? "auto", fixed ? usualApi(fixed) : "chat"),
        remember: (dialect: Dialect) => void dialects.set(key, dialect),
        limits: settings,
      };
      const reply = await complete({ ...request, model, reasoning }, route, options);
      if (file && !reply.cut) await keepReply(file, reply);
      return reply;
    },
  };
}

/** While it reasons, the default model takes no temperature, and may use up a small token limit before it answers. */
function usualEffort(model: string, { maxTokens, temperature }: ChatRequest): Effort | undefined {
  return model === OPENAI_DEFAULT && (maxTokens || temperature !== undefined) ? "none" : undefined;
}

async function listModels(endpoint: Endpoint, limits: Limits, signal: AbortSignal): Promise<string[]> {
  try {
    let text = "";
    for await (const line of replyLines({ endpoint, path: "/models", limits, signal })) text += line;
    const reply = tryParseJson(text);
    const entries = isObject(reply) ? reply.data : reply;
    if (!Array.isArray(entries)) throw new Error("the reply is not a list of models");
    return entries.map((entry) => String(entry.id)).sort();
  } catch (error) {
    signal.throwIfAborted();
    throw explain(error, "listing the models", endpoint);
  }
}
