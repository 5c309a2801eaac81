import { setTimeout as sleep } from "node:timers/promises";
import { type HttpReply, requestedWait } from "../../base/index.js";
import type { Call } from "../call.js";

const IDEMPOTENT = new Set(["GET", "HEAD", "OPTIONS", "TRACE", "QUERY", "PUT", "DELETE"]);
const FIRST_PAUSE_MS = 300;
/** Hosts give up on a call after about a minute, so a longer wait is left to the caller. */
const TOTAL_PAUSE_MS = 20_000;

export const waitAskedBy = ({ headers }: HttpReply): number | undefined => requestedWait((name) => headers[name]);

/** Sends again while the API says that it is busy, if sending twice can do no harm. Returns the last reply. */
export async function withRetries<Reply extends HttpReply>(
  call: Call,
  method: string,
  send: () => Promise<Reply>,
): Promise<Reply> {
  const { signal, tool, services } = call;
  const mayRepeat = !call.step?.hasOwnRetries && (tool.options.idempotent ?? IDEMPOTENT.has(method));
  const attempts = mayRepeat ? services.limits.maxApiAttempts : 1;
  for (let attempt = 1, paused = 0; ; attempt++) {
    const reply = await send();
    if ((reply.status !== 429 && reply.status !== 503) || attempt >= attempts) return reply;
    const pause = waitAskedBy(reply) ?? FIRST_PAUSE_MS * 2 ** (attempt - 1) * (1 + Math.random() / 4);
    paused += pause;
    if (paused > TOTAL_PAUSE_MS) return reply;
    await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}
