import { InvalidRequestError, OAuthError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { clientRegistrationHandler } from "@modelcontextprotocol/sdk/server/auth/handlers/register.js";
import { revocationHandler } from "@modelcontextprotocol/sdk/server/auth/handlers/revoke.js";
import { tokenHandler } from "@modelcontextprotocol/sdk/server/auth/handlers/token.js";
import type { OAuthServerProvider } from "@modelcontextprotocol/sdk/server/auth/provider.js";
import express, { type ErrorRequestHandler, type RequestHandler } from "express";
import { type JsonObject, type Logger, messageOf, shorten } from "../../../base/index.js";
import type { Identity, Route } from "../../../core/index.js";
import { authorizeRoute } from "./authorize.js";
import { authenticateClient, CLIENT_AUTH_METHODS, SIGNING_ALGORITHMS } from "./client-auth.js";
import { Clients } from "./clients.js";
import { Grants } from "./grants.js";
import { Passwords } from "./passwords.js";
import type { AuthorityOptions } from "./types.js";

export interface AuthorizationServer {
  verify(token: string): Promise<Identity | undefined>;
  readonly routes: readonly Route[];
}

/** The MCP SDK's token, revocation and registration endpoints, with our clients, grants and sign-in page. */
export function createAuthority(options: AuthorityOptions): AuthorizationServer {
  const { log } = options;
  const clients = new Clients(options);
  const grants = new Grants(options);
  // The SDK answers failures without a trace, and hosts show only a generic error.
  const logged = <Value>(work: Promise<Value>): Promise<Value> =>
    work.catch((error: unknown) => {
      if (error instanceof OAuthError) logRefusal(log, error);
      else log.error(messageOf(error));
      throw error;
    });
  const endpoints: Omit<OAuthServerProvider, "authorize" | "verifyAccessToken"> = {
    clientsStore: {
      // `identify` has authenticated the client: the SDK knows neither assertions nor hashed secrets.
      getClient: (id) => ({ client_id: id, redirect_uris: [] }),
      async registerClient(metadata) {
        const usesSecret = /^client_secret_(post|basic)$/.test(
          metadata.token_endpoint_auth_method ?? "client_secret_basic",
        );
        const granted = usesSecret
          ? metadata
          : { ...metadata, client_secret: undefined, client_secret_expires_at: undefined };
        return { ...granted, client_id: await logged(clients.register(granted, granted.client_secret)) };
      },
    },
    challengeForAuthorizationCode: (client, code) => logged(grants.challengeOf(client.client_id, code)),
    exchangeAuthorizationCode: (client, code, _verifier, redirectUri, resource) =>
      logged(grants.exchangeCode(client.client_id, code, redirectUri, resource?.href)),
    exchangeRefreshToken: (client, token, scopes, resource) =>
      logged(grants.refresh(client.client_id, token, scopes, resource?.href)),
    revokeToken: (client, { token }) => logged(grants.revoke(client.client_id, token)),
  };
  const identify: RequestHandler = async (request, _response, next) => {
    if (request.method !== "POST") return next();
    const form = request.body as JsonObject | undefined;
    if (!form) throw new InvalidRequestError("The body must be application/x-www-form-urlencoded.");
    const { authorization } = request.headers;
    form.client_id = (await authenticateClient({ form, authorization }, clients, options)).id;
    next();
  };
  // Everything under /oauth/ is limited by address before it gets here.
  const shared = { provider: endpoints as OAuthServerProvider, rateLimit: false } as const;
  const withClient = [express.urlencoded({ extended: false, inflate: false }), identify];
  const { clientsStore } = endpoints;
  const endpoint = (path: string, ...handlers: RequestHandler[]): Route => {
    const router = express
      .Router()
      .use(...handlers)
      .use(answerErrors(log));
    return { method: "use", path, access: "page", handle: (...asked) => void router(...asked) };
  };
  const routes: Route[] = [
    {
      method: "get",
      path: "/.well-known/oauth-authorization-server{/*path}",
      access: "page",
      handle: (_request, response) => void response.json(metadataOf(options)),
    },
    endpoint("/oauth/authorize", authorizeRoute({ clients, grants, passwords: new Passwords(options) }, options)),
    endpoint("/oauth/token", ...withClient, tokenHandler(shared)),
    endpoint("/oauth/revoke", ...withClient, revocationHandler(shared)),
    endpoint(
      "/oauth/register",
      clientRegistrationHandler({ clientsStore, clientSecretExpirySeconds: 0, rateLimit: false }),
    ),
  ];
  return { routes, verify: (token) => grants.verify(token) };
}

function metadataOf({ issuer, scopes }: AuthorityOptions): JsonObject {
  return {
    issuer: issuer(),
    authorization_endpoint: `${issuer()}/oauth/authorize`,
    token_endpoint: `${issuer()}/oauth/token`,
    registration_endpoint: `${issuer()}/oauth/register`,
    revocation_endpoint: `${issuer()}/oauth/revoke`,
    scopes_supported: scopes().length > 0 ? scopes() : undefined,
    response_types_supported: ["code"],
    response_modes_supported: ["query"],
    grant_types_supported: ["authorization_code", "refresh_token"],
    code_challenge_methods_supported: ["S256"],
    token_endpoint_auth_methods_supported: CLIENT_AUTH_METHODS,
    token_endpoint_auth_signing_alg_values_supported: SIGNING_ALGORITHMS,
    revocation_endpoint_auth_methods_supported: CLIENT_AUTH_METHODS,
    revocation_endpoint_auth_signing_alg_values_supported: SIGNING_ALGORITHMS,
    client_id_metadata_document_supported: true,
    authorization_response_iss_parameter_supported: true,
  };
}

function logRefusal(log: Logger, error: OAuthError): void {
  log.warn(`refused an OAuth request (${error.errorCode}): ${shorten(error.message, 400)}`);
}

function answerErrors(log: Logger): ErrorRequestHandler {
  return (error, request, response, next) => {
    // The body parsers mark the errors that are the caller's; their messages may quote the body.
    const refusal = error?.expose ? new InvalidRequestError("The body is malformed or too large.") : error;
    if (!(refusal instanceof OAuthError)) return next(error);
    logRefusal(log, refusal);
    const unknownClient = refusal.errorCode === "invalid_client";
    if (unknownClient && request.headers.authorization) response.set("www-authenticate", 'Basic realm="oauth"');
    response.status(unknownClient ? 401 : 400).json(refusal.toResponseObject());
  };
}
