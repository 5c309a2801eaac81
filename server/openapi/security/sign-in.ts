import type { HttpReply, HttpRequest } from "../../base/index.js";
import type { CallOptions, Operation } from "../types.js";
import { type Credentials, credentialsFor } from "./credentials.js";
import { sendGuarded } from "./send.js";
import type { Fixed } from "./types.js";

export type SignedReply = HttpReply & Partial<Pick<Credentials, "advice" | "wanted">>;

/** Sends a request with its credentials, and again if a better token can be had without asking anyone. */
export async function sendSignedIn(
  operation: Operation,
  base: URL,
  options: CallOptions,
  build: (fixed: readonly Fixed[]) => HttpRequest,
): Promise<SignedReply> {
  const { limits, signal } = options;
  const send = (credentials: Credentials): Promise<HttpReply> =>
    sendGuarded(build(credentials.values), credentials, { limits, signal });
  let credentials = await credentialsFor(operation, base, options);
  let reply = await send(credentials);
  if (reply.status === 401 && credentials.tokens.length > 0) {
    credentials = await credentialsFor(operation, base, options, credentials.tokens);
    reply = await send(credentials);
  }
  const { advice, wanted } = credentials;
  // With a credential, a 403 means that it is good, but not for this.
  return reply.status === 401 || (reply.status === 403 && advice) ? { ...reply, advice, wanted } : reply;
}
