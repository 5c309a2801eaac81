import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, isObject, type Limits, tryParseJson } from "../base/index.js";
import { pauseAfter } from "./attempts.js";
import { defaultEndpoint, pathUnder, type Variables } from "./endpoints.js";
import { explain, Refusal } from "./failure.js";
import { replyLines } from "./transport.js";

export interface Embedder {
  readonly model: string;
  /** One vector a text, in order. */
  embed(texts: readonly string[], signal: AbortSignal): Promise<Float32Array[]>;
}

/** Undefined unless OPENAI_EMBEDDING_MODEL is set: documents are sent to a service only when the owner asks. */
export function createEmbedder(env: Variables, limits: Limits): Embedder | undefined {
  const model = env.OPENAI_EMBEDDING_MODEL;
  if (!model) return undefined;
  const endpoint = defaultEndpoint(env);
  return {
    model,
    async embed(input, signal) {
      if (!endpoint) {
        throw new GptserveError("unavailable", "OPENAI_EMBEDDING_MODEL is set, but there is no endpoint", {
          fix: "Set OPENAI_API_KEY or OPENAI_BASE_URL.",
        });
      }
      const path = pathUnder(endpoint, model, "/embeddings");
      for (let failures = 1; ; failures++) {
        try {
          let text = "";
          const body = { model, input, encoding_format: "base64" };
          for await (const line of replyLines({ endpoint, path, body, limits, signal })) text += line;
          return vectorsIn(tryParseJson(text), input.length);
        } catch (error) {
          signal.throwIfAborted();
          const pause = pauseAfter(error, failures, limits);
          if (pause === undefined) {
            const isUnknown = error instanceof Refusal && (error.isUnknownModel || error.status === 404);
            const fix = isUnknown
              ? "Name a current model in OPENAI_EMBEDDING_MODEL, and check the base URL."
              : undefined;
            throw explain(error, `the embedding model ${model}`, endpoint, fix);
          }
          await sleep(pause, undefined, { signal });
        }
      }
    },
  };
}

function vectorsIn(reply: unknown, count: number): Float32Array[] {
  const entries = isObject(reply) && Array.isArray(reply.data) ? reply.data.filter(isObject) : [];
  const vectors = entries
    .sort((a, b) => Number(a.index) - Number(b.index))
    // Some endpoints ignore the format that was asked for.
    .map(({ embedding }) =>
      typeof embedding === "string"
        ? floatsOf(Buffer.from(embedding, "base64"))
        : Float32Array.from(Array.isArray(embedding) ? embedding : []),
    );
  if (vectors.length === count && vectors.every((vector) => vector.length > 0 && vector.every(Number.isFinite)))
    return vectors;
  throw new GptserveError("failed", `its reply does not hold ${count} vectors`);
}

/** A copy, since a buffer's bytes need not be aligned. */
export function floatsOf(bytes: Uint8Array): Float32Array {
  return new Float32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);
}
