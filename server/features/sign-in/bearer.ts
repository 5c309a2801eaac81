import { messageOf } from "../../base/index.js";
import type { Gate, Identity, Refusal } from "../../core/index.js";

/** Undefined for a token that is not good. It throws only when it cannot tell. */
export type TokenVerifier = (token: string) => Promise<Identity | undefined>;

/** The user that all are who have not signed in to a mixed app. */
const ANONYMOUS_USER = "anonymous";

export interface BearerOptions {
  readonly verify: TokenVerifier;
  /** Lets callers without a token in, so that each tool can decide. */
  readonly mixed: boolean;
  readonly baseUrl: () => string;
}

export interface ChallengeDetails {
  readonly error?: "invalid_token" | "insufficient_scope";
  readonly error_description?: string;
  readonly scope?: string;
}

/** The value of WWW-Authenticate, which leads a client to the authorization server. */
export function challengeOf(baseUrl: string, details: ChallengeDetails = {}, endpoint: "mcp" | "sse" = "mcp"): string {
  const fields = Object.entries({
    resource_metadata: `${baseUrl}/.well-known/oauth-protected-resource/${endpoint}`,
    ...details,
  });
  const quoted = fields.flatMap(([name, value]) => (value ? `${name}="${value.replace(/[^ !#-[\]-~]/g, "")}"` : []));
  return `Bearer ${quoted.join(", ")}`;
}

export function bearerGate({ verify, mixed, baseUrl }: BearerOptions): Gate {
  return {
    pathSuffix: "",
    async admit({ path = "", secret, headers: { authorization } }): Promise<Identity | Refusal> {
      if (secret) return { status: 404, reason: "The endpoint is /mcp." };
      // A client refuses metadata whose resource is not the URL that it was given.
      const endpoint = /^\/(?:sse|messages)\b/i.test(path) ? "sse" : "mcp";
      if (!authorization) {
        return mixed
          ? { user: ANONYMOUS_USER }
          : { status: 401, reason: "Sign in first.", challenge: challengeOf(baseUrl(), {}, endpoint) };
      }
      const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
      try {
        const identity = token && (await verify(token));
        if (identity) return { ...identity, signedIn: true };
      } catch (error) {
        // A 401 would make the client throw away a token that may be good.
        return { status: 503, reason: `The token cannot be checked now: ${messageOf(error)}` };
      }
      const reason = "The token is not valid for this server, or has expired.";
      return {
        status: 401,
        reason,
        challenge: challengeOf(baseUrl(), { error: "invalid_token", error_description: reason }, endpoint),
      };
    },
  };
}
