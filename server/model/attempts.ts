import { setTimeout as sleep } from "node:timers/promises";
import type { Limits } from "../base/index.js";
import { chatPath, type Endpoint } from "./endpoints.js";
import { explain, mayPass, Refusal } from "./failure.js";
import { readReply } from "./reply.js";
import { replyLines } from "./transport.js";
import { estimateTokens, trimToFit } from "./trim.js";
import type { ChatOptions, ChatReply, ChatRequest } from "./types.js";
import { OPTIONAL_FIELDS, type OptionalField, toWire, type WireRequest } from "./wire.js";

export interface Route {
  readonly endpoint: (again: boolean) => Promise<Endpoint>;
  /** What this model was seen to refuse. It grows here, and is shared between requests. */
  readonly refused: Set<OptionalField>;
  readonly limits: Limits;
}

const FIRST_PAUSE_MS = 400;
const LONGEST_PAUSE_MS = 60_000;
const SHRINK = 0.7;

/** Asks until the model answers: again after a passing failure, and differently after a refusal that says how. */
export async function complete(whole: ChatRequest, route: Route, { signal, onText }: ChatOptions): Promise<ChatReply> {
  const { limits, refused } = route;
  const idPrefix = `call_${whole.messages.length}_`;
  let request = trimToFit(whole, limits.maxContextTokens);
  for (let failures = 0; ; ) {
    const endpoint = await route.endpoint(failures > 0);
    const body = toWire(request, refused);
    try {
      const lines = replyLines({ endpoint, path: chatPath(endpoint, request.model), body, limits, signal });
      return await readReply(lines, { limits, idPrefix, onText });
    } catch (error) {
      signal.throwIfAborted();
      const refusal = error instanceof Refusal ? error : undefined;
      const field = refusal && refusedField(refusal, body);
      const shorter = refusal?.isTooLong && shortened(whole, request);
      if (field) refused.add(field);
      else if (shorter) request = shorter;
      else {
        const pause = pauseAfter(error, ++failures, limits);
        if (pause === undefined) {
          const attempts = failures > 1 ? `, asked ${failures} times,` : "";
          throw explain(error, `the model ${request.model}${attempts}`, endpoint);
        }
        await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
      }
    }
  }
}

/** How long to wait before asking again; undefined when that is of no use or not allowed. */
export function pauseAfter(error: unknown, failures: number, limits: Limits): number | undefined {
  const backOff = Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1) * (1 + Math.random() / 4), LONGEST_PAUSE_MS);
  const pause = (error instanceof Refusal ? error.waitMs : undefined) ?? backOff;
  return failures < limits.maxModelAttempts && mayPass(error) && pause <= LONGEST_PAUSE_MS ? pause : undefined;
}

/** A value that is merely out of range is the author's to correct, and says nothing about other requests. */
function refusedField({ status, detail, isTooLong }: Refusal, body: WireRequest): OptionalField | undefined {
  const unsupported = /support|unknown|unrecogni[sz]ed|unexpected|extra|not (?:allowed|permitted)|deprecated|verified/i;
  if ((status !== 400 && status !== 422) || isTooLong) return undefined;
  if (/too large|at most|maximum/i.test(detail)) return undefined;
  const named = OPTIONAL_FIELDS.find((field) => body[field] !== undefined && new RegExp(`\\b${field}\\b`).test(detail));
  return named === "stream_options" || unsupported.test(detail) ? named : undefined;
}

function shortened(whole: ChatRequest, refused: ChatRequest): ChatRequest | undefined {
  const size = estimateTokens(refused);
  const shorter = trimToFit(whole, size * SHRINK);
  return estimateTokens(shorter) < size ? shorter : undefined;
}
