import type { JWTPayload, JWTVerifyGetKey } from "jose";
import { codeOf, GptserveError, isLoopback, isObject, type Limits, sendHttp, tryParseJson } from "../../base/index.js";
import type { TokenVerifier } from "./bearer.js";

/** Public-key algorithms only: with a shared secret's, the published key would be enough to sign. */
const ALGORITHMS = [
  "RS256",
  "RS384",
  "RS512",
  "PS256",
  "PS384",
  "PS512",
  "ES256",
  "ES384",
  "ES512",
  "EdDSA",
  "Ed25519",
];
const BAD_TOKEN = /^ERR_(?:JWT_|JWS_|JOSE_(?:ALG|NOT_SUPPORTED)|JWKS_(?:NO_|MULTIPLE_)MATCHING)/;
const DISCOVERY_MS = 10_000;

export interface ExternalIssuer {
  /** As the issuer itself writes it, which clients and tokens must match exactly, trailing slash included. */
  name(): Promise<string>;
  readonly verify: TokenVerifier;
}

interface Discovered {
  readonly issuer: string;
  readonly keys: JWTVerifyGetKey;
}

/** Trusts the access tokens of Auth0, Keycloak and the like. The issuer is first asked when it is needed. */
export function externalIssuer(url: string, audience: () => string | string[], limits: Limits): ExternalIssuer {
  requireSecure(url);
  let discovery: Promise<Discovered> | undefined;
  const discovered = (): Promise<Discovered> => {
    discovery ??= discover(url, limits).catch((error: unknown) => {
      discovery = undefined;
      throw error;
    });
    return discovery;
  };
  return {
    name: async () => (await discovered()).issuer,
    async verify(token) {
      const [{ jwtVerify }, { issuer, keys }] = await Promise.all([import("jose"), discovered()]);
      try {
        const rules = {
          issuer,
          audience: audience(),
          algorithms: ALGORITHMS,
          requiredClaims: ["exp", "sub"],
          clockTolerance: 5,
        };
        const { payload } = await jwtVerify(token, keys, rules);
        // With the issuer in it, an id can be neither one of our own nor that of an earlier issuer's user.
        return { user: `${payload.sub}@${url.replace(/^https?:\/\//, "")}`, scopes: scopesOf(payload) };
      } catch (error) {
        if (BAD_TOKEN.test(codeOf(error) ?? "")) return undefined;
        throw error;
      }
    },
  };
}

function scopesOf({ scope, scp }: JWTPayload): string[] {
  return [scope ?? scp].flat().flatMap((entry) => (typeof entry === "string" ? entry.split(" ") : []));
}

function requireSecure(url: string): void {
  const { protocol, hostname, origin } = new URL(url);
  if (protocol === "https:" || isLoopback(hostname)) return;
  throw new GptserveError("invalid", `keys from ${origin} could be forged on the way`, {
    fix: "Give --oauth-issuer an https URL.",
  });
}

async function discover(url: string, limits: Limits): Promise<Discovered> {
  const { origin, pathname } = new URL(url);
  const places = [
    `${url}/.well-known/openid-configuration`,
    `${origin}/.well-known/oauth-authorization-server${pathname.replace(/\/$/, "")}`,
  ];
  for (const place of places) {
    const reply = await sendHttp({ url: place }, { limits, signal: AbortSignal.timeout(DISCOVERY_MS) });
    const found = reply.status === 200 && tryParseJson(reply.body.toString());
    if (!isObject(found) || typeof found.issuer !== "string" || typeof found.jwks_uri !== "string") continue;
    if (found.issuer.replace(/\/+$/, "") !== url) {
      throw new GptserveError("invalid", `${url} calls itself ${found.issuer}`, {
        fix: "Give that as --oauth-issuer.",
      });
    }
    requireSecure(found.jwks_uri);
    const { createRemoteJWKSet } = await import("jose");
    return { issuer: found.issuer, keys: createRemoteJWKSet(new URL(found.jwks_uri)) };
  }
  throw new GptserveError("unavailable", `${url} publishes no metadata with a jwks_uri`, {
    fix: "Check --oauth-issuer.",
  });
}
