// How a call learns what its client can be asked, when no session remembers it.
import { randomUUID } from "node:crypto";
import { elicitByError, type Questions, type RequestContext, takesUrls } from "../../core/index.js";

/** Ends the session id of a client that declared URL elicitation, which later requests do not repeat. */
const TAKES_URLS = ".url";

/** For a 2025 `initialize`. Nothing is stored under it, but clients repeat it, which tells whose a cancellation is. */
export function newSessionId(capabilities: unknown): string {
  return randomUUID() + (takesUrls(capabilities) ? TAKES_URLS : "");
}

export function legacyElicit(session: unknown): RequestContext["elicit"] {
  return typeof session === "string" && session.endsWith(TAKES_URLS) ? elicitByError : undefined;
}

/** Once only: a user who declined, or is slow, gets the link as text. */
export function modernElicit(capabilities: unknown, questions: Questions): RequestContext["elicit"] {
  return takesUrls(capabilities) && !questions.hasAnsweredLink ? (needed) => questions.offerLink(needed) : undefined;
}
