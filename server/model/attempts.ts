import { setTimeout as sleep } from "node:timers/promises";
import type { Limits } from "../base/index.js";
import { attachedNames } from "./attachments.js";
import { ChatDraft } from "./chat-reply.js";
import { toChatBody } from "./chat-request.js";
import { adapt, type Dialect, needsOtherApi, type Sent } from "./dialect.js";
import { checkEnding } from "./ending.js";
import { deploymentOf, type Endpoint, modelPath } from "./endpoints.js";
import { explain, mayPass, Refusal } from "./failure.js";
import { withAttachmentsOf, withRequiredTurns } from "./prepare.js";
import { LONGEST_PAUSE_MS } from "./rate-limit.js";
import { type RawReply, readReply } from "./reading.js";
import { ResponsesDraft } from "./responses-reply.js";
import { toResponsesBody } from "./responses-request.js";
import { replyLines } from "./transport.js";
import { estimateTokens, trimToFit } from "./trim.js";
import type { ChatOptions, ChatReply, ChatRequest } from "./types.js";

export interface Route {
  readonly endpoint: (again: boolean) => Promise<Endpoint>;
  /** Stands for this model at this endpoint. */
  readonly origin: string;
  readonly dialect: Dialect;
  /** Gets a changed dialect once the model has answered in it. */
  readonly remember: (dialect: Dialect) => void;
  readonly limits: Limits;
}

const FIRST_PAUSE_MS = 400;
const SHRINK = 0.7;

export async function complete(given: ChatRequest, route: Route, options: ChatOptions): Promise<ChatReply> {
  const reply = await askUntilAnswered(withAttachmentsOf(given, route.origin), route, options);
  const { text, toolCalls, usage, attached } = reply;
  const cut = checkEnding(reply, given);
  return { text, toolCalls, usage, cut, attached: attached && { origin: route.origin, ...attached } };
}

/** Asks again after a passing failure, and differently after a refusal that says how. */
async function askUntilAnswered(whole: ChatRequest, route: Route, options: ChatOptions): Promise<RawReply> {
  const { limits } = route;
  const { signal, onText } = options;
  const reading = { limits, onText, idPrefix: `call_${whole.messages.length}_` };
  let { dialect } = route;
  let request = trimToFit(whole, limits.maxContextTokens);
  let replaysReasoning = true;
  for (let failures = 0; ; ) {
    const endpoint = await route.endpoint(failures > 0);
    const sent = toWire(replaysReasoning ? request : withAttachmentsOf(request), endpoint, dialect);
    try {
      const path = modelPath(endpoint, dialect.api, request.model);
      const draft =
        dialect.api === "chat"
          ? new ChatDraft(reading)
          : new ResponsesDraft(reading, Number(sent.body.max_output_tokens ?? Infinity));
      const reply = await readReply(replyLines({ endpoint, path, body: sent.body, limits, signal }), draft, limits);
      if (dialect !== route.dialect) route.remember(dialect);
      return reply;
    } catch (error) {
      signal.throwIfAborted();
      const refusal = error instanceof Refusal ? error : undefined;
      const adapted = refusal && adapt(dialect, refusal, sent);
      const shorter = refusal?.isTooLong && shortened(whole, request);
      if (refusal?.isStaleReasoning && replaysReasoning) replaysReasoning = false;
      else if (adapted) dialect = adapted;
      else if (shorter) request = shorter;
      else {
        const pause = pauseAfter(error, ++failures, limits);
        if (pause === undefined) {
          const attempts = failures > 1 ? `, asked ${failures} times,` : "";
          throw explain(error, `the model ${request.model}${attempts}`, endpoint, refusal && fixFor(refusal, dialect));
        }
        await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
      }
    }
  }
}

function toWire(given: ChatRequest, endpoint: Endpoint, dialect: Dialect): Sent {
  const request: ChatRequest = {
    ...withRequiredTurns(given),
    model: deploymentOf(endpoint, given.model),
    reasoning: dialect.toolsStopReasoning && given.functions.length > 0 ? "none" : given.reasoning,
  };
  const isChat = dialect.api === "chat";
  const body: Sent["body"] = isChat ? toChatBody(request, dialect) : toResponsesBody(request);
  for (const field of dialect.refused) delete body[field];
  return { body, attachments: isChat ? attachedNames(request.messages) : [] };
}

/** The way out of a refusal that only a request to a chat model can get. */
function fixFor(refusal: Refusal, { api, toolsStopReasoning }: Dialect): string | undefined {
  const mustReason = api === "chat" && toolsStopReasoning && refusal.isWrongEffort;
  if (mustReason || needsOtherApi(refusal, api)) {
    return `Try --model-api ${api === "chat" ? "responses" : "chat"}, and check the base URL.`;
  }
  if (refusal.isWrongEffort) return 'Change the tool\'s "Metadata: reasoning".';
  if (!refusal.hasTooManyTools) return undefined;
  return (
    'List fewer under "Tools:", as in "Tools: get* from api.yaml", or share them out among several prompt tools. ' +
    "In the playground's chat, use --openapi-mode search or --only."
  );
}

/** How long to wait before asking again; undefined when that is of no use or not allowed. */
export function pauseAfter(error: unknown, failures: number, limits: Limits): number | undefined {
  const backOff = Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1) * (1 + Math.random() / 4), LONGEST_PAUSE_MS);
  const pause = (error instanceof Refusal ? error.waitMs : undefined) ?? backOff;
  return failures < limits.maxModelAttempts && mayPass(error) && pause <= LONGEST_PAUSE_MS ? pause : undefined;
}

function shortened(whole: ChatRequest, refused: ChatRequest): ChatRequest | undefined {
  const size = estimateTokens(refused);
  const shorter = trimToFit(whole, size * SHRINK);
  return estimateTokens(shorter) < size ? shorter : undefined;
}
