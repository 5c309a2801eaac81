import type { Refusal } from "./failure.js";
import type { ModelApi } from "./types.js";

/** Fields that some models refuse, and that a request can do without. */
const OPTIONAL_FIELDS = [
  "stream_options",
  "temperature",
  "max_tokens",
  "max_completion_tokens",
  "max_output_tokens",
  "reasoning_effort",
  "reasoning",
  "include",
  "stream",
] as const;
export type OptionalField = (typeof OPTIONAL_FIELDS)[number];

/** What some models demand on each of their earlier tool calls, even on one that another model made. */
const PROOFS = ["thought_signature", "reasoning_content"] as const;

/** How one model at one endpoint has to be asked, as far as its refusals have shown. */
export interface Dialect {
  readonly api: ModelApi;
  /** The APIs that may still be changed to. */
  readonly untried: readonly ModelApi[];
  readonly refused: readonly OptionalField[];
  /** It takes tools only with reasoning turned off. */
  readonly toolsStopReasoning: boolean;
  /** Fields of its own messages that it does not take back. */
  readonly refusedAttachments: readonly string[];
  readonly demands: readonly (typeof PROOFS)[number][];
}

/** What a refused request held. */
export interface Sent {
  readonly body: Partial<Record<OptionalField | "tools", unknown>>;
  readonly attachments: readonly string[];
}

const UNSUPPORTED = /support|unknown|unrecogni[sz]ed|unexpected|extra|not (?:allowed|permitted)|deprecated|verified/i;
const WRONG_OPERATION = /OperationNotSupported|operation (?:is unsupported|does not work)/i;

export function firstDialect(chosen: ModelApi | "auto", usual: ModelApi): Dialect {
  return {
    api: chosen === "auto" ? usual : chosen,
    // Chat may be gone back to: a gateway can pass on the advice to use an API that it does not have itself.
    untried: chosen !== "auto" ? [] : usual === "chat" ? ["responses", "chat"] : ["chat"],
    refused: [],
    toolsStopReasoning: false,
    refusedAttachments: [],
    demands: [],
  };
}

/** The dialect that a refusal asks for, if any. No change is made twice, so asking again comes to an end. */
export function adapt(dialect: Dialect, refusal: Refusal, sent: Sent): Dialect | undefined {
  const { status, detail } = refusal;
  if (refusal.isTooLong) return undefined;
  const [other, ...untried] = dialect.untried;
  if (other && needsOtherApi(refusal, dialect.api)) return { ...dialect, api: other, untried };
  if (status !== 400 && status !== 422) return undefined;
  if (sent.body.tools && /\btools?\b/i.test(detail) && /reasoning.effort/.test(detail)) {
    return dialect.toolsStopReasoning ? undefined : { ...dialect, toolsStopReasoning: true };
  }
  if (/missing|must be passed/i.test(detail)) {
    const proof = PROOFS.find((name) => detail.includes(name) && !dialect.demands.includes(name));
    if (proof) return { ...dialect, demands: [...dialect.demands, proof] };
  }
  const words = new Set(detail.split(/\W+/));
  const attachment = sent.attachments.find((name) => words.has(name) && !dialect.refusedAttachments.includes(name));
  if (attachment) return { ...dialect, refusedAttachments: [...dialect.refusedAttachments, attachment] };
  const field = refusedField(refusal, sent);
  return field && { ...dialect, refused: [...dialect.refused, field] };
}

export function needsOtherApi(refusal: Refusal, api: ModelApi): boolean {
  const { status, detail } = refusal;
  if (![400, 404, 405, 422, 501].includes(status)) return false;
  if (WRONG_OPERATION.test(detail)) return true;
  if (api === "chat") return /\/responses\b|responses (?:api|endpoint)/i.test(detail);
  if (/chat.?completions|not support\w* (?:\w+ ){0,2}responses api/i.test(detail)) return true;
  const lacksRoute = status !== 400 && status !== 422;
  return lacksRoute && !refusal.isUnknownModel && !refusal.isStaleReasoning;
}

/** A value that is merely out of range is the author's to correct, and says nothing about other requests. */
function refusedField(refusal: Refusal, { body }: Sent): OptionalField | undefined {
  const { detail, param } = refusal;
  if (/too large|at most|maximum/i.test(detail) || refusal.isWrongEffort) return undefined;
  const sent = OPTIONAL_FIELDS.filter((field) => body[field] !== undefined);
  // Two of the names are also plain words.
  const pattern = (field: string): string =>
    field === "include" || field === "reasoning" ? `['"\`]${field}\\b` : `\\b${field}\\b`;
  const named =
    sent.find((field) => field === param?.split(/[.[]/)[0]) ??
    sent.find((field) => new RegExp(pattern(field)).test(detail));
  return named === "stream_options" || UNSUPPORTED.test(detail) ? named : undefined;
}
