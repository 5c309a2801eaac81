import { GptserveError, isObject, type Limits, tryParseJson } from "../base/index.js";
import { complete } from "./attempts.js";
import { cachedReply, keepReply, replyFile } from "./cache.js";
import { defaultEndpoint, type Endpoint, splitModelName, urlEndpoint, type Variables } from "./endpoints.js";
import { explain } from "./failure.js";
import { replyLines } from "./transport.js";
import type { Models } from "./types.js";
import type { OptionalField } from "./wire.js";

export function createModels(env: Variables, limits: Limits & { readonly defaultModel?: string }): Models {
  const configured = defaultEndpoint(env);
  const refusals = new Map<string, Set<OptionalField>>();
  const endpointAt = (url?: string): Endpoint => {
    if (url) return urlEndpoint(url, env);
    if (configured) return configured;
    throw new GptserveError("unavailable", "this needs a model, and none is configured", {
      fix: "Set OPENAI_API_KEY, or OPENAI_BASE_URL for a local model or Azure.",
    });
  };
  return {
    defaultModel: limits.defaultModel ?? "gpt-4o",
    canServe: (name) => Boolean(configured || splitModelName(name).provider),
    credentials: () => ({
      ...(env.OPENAI_API_KEY && { OPENAI_API_KEY: env.OPENAI_API_KEY }),
      ...(env.OPENAI_BASE_URL && { OPENAI_BASE_URL: env.OPENAI_BASE_URL }),
    }),
    list: async (signal) => listModels(endpointAt(), limits, signal),
    async chat(request, options) {
      const { provider, cache } = options;
      const { model, provider: url } = splitModelName(request.model);
      const endpoint = async (again: boolean): Promise<Endpoint> =>
        provider ? { baseUrl: await provider.address(again) } : endpointAt(url);
      const fixed = provider ? undefined : endpointAt(url);
      const identity = JSON.stringify([provider?.id, fixed?.baseUrl, fixed?.azure, model]);
      const file = cache && replyFile(cache.dir, [identity, cache.owner, request]);
      const known = file && (await cachedReply(file));
      if (known) {
        if (known.text) options.onText?.(known.text);
        return known;
      }
      const refused = refusals.get(identity) ?? new Set();
      refusals.set(identity, refused);
      const reply = await complete({ ...request, model }, { endpoint, refused, limits }, options);
      if (file) await keepReply(file, reply);
      return reply;
    },
  };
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
