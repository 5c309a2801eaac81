import type { HttpReply, HttpRequest } from "../../base/index.js";
import { withAdditions } from "../additions.js";
import type { CallOptions, Operation } from "../types.js";
import { type Credentials, credentialsFor } from "./credentials.js";
import { demandedScopes, joinScopes, nameScopes } from "./scopes.js";
import { sendGuarded } from "./send.js";
import { TokenRefusal } from "./tokens.js";
import type { Fixed } from "./types.js";

type Remedy = Partial<Pick<Credentials, "advice" | "wanted">>;
export type SignedReply = HttpReply & Remedy;

/** Sends a request with its credentials, and again if a better token can be had without asking anyone. */
export async function sendSignedIn(
  operation: Operation,
  base: URL,
  options: CallOptions,
  build: (fixed: readonly Fixed[]) => HttpRequest,
): Promise<SignedReply> {
  const { limits, signal, additions } = options;
  const maxRedirects = options.keepsRedirect ? 0 : undefined;
  let credentials = await credentialsFor(operation, base, options);
  const send = (): Promise<HttpReply> => {
    const request = additions ? withAdditions(build, credentials.values, additions) : build(credentials.values);
    return sendGuarded(request, credentials, { limits, signal, maxRedirects });
  };
  const sendRenewing = async (moreScopes?: readonly string[]): Promise<HttpReply> => {
    const first = await send();
    if (first.status !== 401 || credentials.tokens.length === 0 || demandedScopes(first)) return first;
    credentials = await credentialsFor(operation, base, options, { rejected: credentials.tokens, moreScopes });
    return send();
  };

  let reply = await sendRenewing();
  const moreScopes = demandedScopes(reply);
  const { bearer } = credentials;
  if (bearer?.from === "exchange" && moreScopes?.some((scope) => !bearer.scheme.scopes.includes(scope))) {
    try {
      credentials = await credentialsFor(operation, base, options, { moreScopes });
    } catch (error) {
      if (!(error instanceof TokenRefusal)) throw error;
      return { ...reply, advice: `This call needs ${nameScopes(moreScopes)}, but ${error.message}` };
    }
    reply = await sendRenewing(moreScopes);
  }

  const { advice, wanted } = credentials;
  const demanded = advice ? undefined : demandedScopes(reply);
  if (demanded) return { ...reply, ...remedyFor(demanded, operation, credentials) };
  // With a credential, any other 403 means that it is good, but not for this.
  return reply.status === 401 || (reply.status === 403 && advice) ? { ...reply, advice, wanted } : reply;
}

/** Who can get a token with the scopes that the API has `demanded`, or else those that its document lists. */
function remedyFor(demanded: readonly string[], { security }: Operation, { bearer, wanted }: Credentials): Remedy {
  const declared = bearer?.scheme.scopes ?? security.alternatives[0]?.flatMap(({ scopes }) => scopes) ?? [];
  const lacking = demanded.length > 0 ? demanded : declared;
  if (lacking.length === 0)
    return { advice: "The token lacks a scope, and neither the API nor its document says which." };
  const needs = `This call needs ${nameScopes(lacking)}.`;
  if (bearer?.from === "exchange") {
    return {
      advice: `${needs} A token was asked for with that, but the API refuses it. The owner can check what the account or client may be granted.`,
    };
  }
  const stored = bearer?.from === "store" && wanted.find(({ scheme }) => scheme === bearer.scheme.name);
  if (!stored || (!stored.grant && !bearer.isOwn))
    return { advice: `${needs} The owner can give a token that has it.` };
  const grant = stored.grant && { ...stored.grant, scopes: joinScopes(bearer.scopes, declared, demanded) };
  return { advice: needs, wanted: [{ ...stored, grant, lacking }] };
}
