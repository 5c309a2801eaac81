import type OpenAI from "openai";
import { GptserveError, messageOf } from "../base/index.js";
import type { Models } from "./types.js";
import { readStream, toWire } from "./wire.js";

export interface ModelSettings {
  readonly apiKey?: string;
  readonly baseUrl?: string;
}

export function createModels({ apiKey, baseUrl }: ModelSettings): Models {
  let client: Promise<OpenAI> | undefined;
  const connect = async (): Promise<OpenAI> => {
    const { OpenAI: Client } = await import("openai");
    // A local endpoint often needs no key, but the client insists on one.
    return new Client({ apiKey: apiKey || "none", baseURL: baseUrl || undefined });
  };
  return {
    canServe: (model) => Boolean(apiKey || baseUrl) || /\sfrom\s/.test(model),
    credentials: () => ({ ...(apiKey && { OPENAI_API_KEY: apiKey }), ...(baseUrl && { OPENAI_BASE_URL: baseUrl }) }),
    list: async (signal) => (await (await connect()).models.list({ signal })).data.map(({ id }) => id).sort(),
    async chat(request, { signal, onText }) {
      if (!apiKey && !baseUrl) {
        throw new GptserveError("unavailable", "this tool needs a model, and none is configured", {
          fix: "Set OPENAI_API_KEY, or OPENAI_BASE_URL for a local model.",
        });
      }
      client ??= connect();
      try {
        const reply = await readStream(
          await (await client).chat.completions.create(toWire(request), { signal }),
          onText,
        );
        signal.throwIfAborted();
        return reply;
      } catch (error) {
        signal.throwIfAborted();
        const reason = apiKey ? messageOf(error).replaceAll(apiKey, "[secret]") : messageOf(error);
        throw new GptserveError("unavailable", `the model ${request.model} failed: ${reason}`, { cause: error });
      }
    },
  };
}
