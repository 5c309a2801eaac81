import { randomUUID } from "node:crypto";
import { unescape as percentDecoded } from "node:querystring";
import { InvalidClientError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { createLocalJWKSet, decodeJwt, errors, type JSONWebKeySet, type JWTPayload, jwtVerify } from "jose";
import { hashOf, type JsonObject, messageOf } from "../../../base/index.js";
import type { Clients } from "./clients.js";
import type { AuthorityOptions, OAuthClient } from "./types.js";

export const CLIENT_AUTH_METHODS = ["none", "private_key_jwt", "client_secret_post", "client_secret_basic"];
export const SIGNING_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "EdDSA"];

const ASSERTION_TYPE = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
const MAX_ASSERTION_SECONDS = 3600;
const CLOCK_TOLERANCE = 60;

function basicCredentials(header = ""): string[] {
  const pair = Buffer.from(/^Basic +(\S+)$/i.exec(header)?.[1] ?? "", "base64").toString();
  return /^([^:]+):(.*)$/.exec(pair)?.slice(1).map(percentDecoded) ?? [];
}

function subjectOf(assertion: string): unknown {
  try {
    return decodeJwt(assertion).sub;
  } catch {
    throw new InvalidClientError("client_assertion is not a JWT.");
  }
}

/** The client that sent a token or revocation request, once it has proved itself in a way that it declared. */
export async function authenticateClient(
  { form, authorization }: { readonly form: JsonObject; readonly authorization: string | undefined },
  clients: Clients,
  options: AuthorityOptions,
): Promise<OAuthClient> {
  const assertion = typeof form.client_assertion === "string" ? form.client_assertion : undefined;
  const [named = form.client_id, secret = form.client_secret] = basicCredentials(authorization);
  const id = named ?? (assertion && subjectOf(assertion));
  if (typeof id !== "string") throw new InvalidClientError("client_id is missing.");
  const client = await clients.get(id);
  if (client.secretHash) {
    if (hashOf(String(secret)) !== client.secretHash) throw new InvalidClientError("The client's secret is wrong.");
  } else if (!client.methods.includes(assertion ? "private_key_jwt" : "none")) {
    throw new InvalidClientError(`This client must authenticate with ${client.methods.join(" or ")}.`);
  } else if (assertion) {
    if (form.client_assertion_type !== ASSERTION_TYPE) {
      throw new InvalidClientError(`client_assertion_type must be ${ASSERTION_TYPE}.`);
    }
    const claims = await verifyAssertion(assertion, client, clients, options.issuer()).catch((error: unknown) => {
      throw new InvalidClientError(`client_assertion was refused: ${messageOf(error)}`);
    });
    await spendAssertion(client, claims, options);
  }
  return client;
}

async function verifyAssertion(
  jwt: string,
  client: OAuthClient,
  clients: Clients,
  issuer: string,
): Promise<JWTPayload> {
  const { id, keys } = client;
  const verify = async (): Promise<JWTPayload> => {
    const set = typeof keys === "string" ? await clients.documents.get(keys) : keys;
    const { payload } = await jwtVerify(jwt, createLocalJWKSet(set as JSONWebKeySet), {
      algorithms: SIGNING_ALGORITHMS,
      issuer: id,
      subject: id,
      audience: [issuer, `${issuer}/oauth/token`, `${issuer}/oauth/revoke`],
      requiredClaims: ["exp", "jti"],
      clockTolerance: CLOCK_TOLERANCE,
    });
    return payload;
  };
  return verify().catch((error: unknown) => {
    if (!(error instanceof errors.JWKSNoMatchingKey) || typeof keys !== "string") throw error;
    // The client may have changed its keys.
    clients.documents.forget(keys);
    return verify();
  });
}

async function spendAssertion(client: OAuthClient, claims: JWTPayload, { store }: AuthorityOptions): Promise<void> {
  const life = Number(claims.exp) - Date.now() / 1000;
  if (life > MAX_ASSERTION_SECONDS + CLOCK_TOLERANCE) {
    throw new InvalidClientError("client_assertion must expire within an hour.");
  }
  const seen = store.records<string>("oauth-assertion-v1");
  const key = hashOf(JSON.stringify([client.id, claims.jti]));
  const mark = randomUUID();
  if ((await seen.keepFirst(key, mark)) !== mark) throw new InvalidClientError("client_assertion was used before.");
  await seen.set(key, mark, life + 2 * CLOCK_TOLERANCE);
}
