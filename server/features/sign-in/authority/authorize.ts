import {
  AccessDeniedError,
  InvalidRequestError,
  OAuthError,
  UnsupportedResponseTypeError,
} from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { redirectUriMatches } from "@modelcontextprotocol/sdk/server/auth/handlers/authorize.js";
import type { Request, RequestHandler, Response } from "express";
import { shorten } from "../../../base/index.js";
import { html, readForm, sendPage } from "../../../transport/http/index.js";
import type { Clients } from "./clients.js";
import { type Consent, formToken, sendConsent } from "./consent.js";
import type { Grants } from "./grants.js";
import type { Passwords } from "./passwords.js";
import type { AuthorityOptions, OAuthClient } from "./types.js";

interface Authority {
  readonly clients: Clients;
  readonly grants: Grants;
  readonly passwords: Passwords;
}

/**
 * The sign-in and consent page. The SDK's handler would leave `iss` out of its errors, and show people JSON.
 * The form posts to its own URL, so nothing is stored until someone has signed in.
 */
export function authorizeRoute(authority: Authority, options: AuthorityOptions): RequestHandler {
  const { clients, grants } = authority;
  return async (request, response, next) => {
    if (request.path !== "/" || (request.method !== "GET" && request.method !== "POST")) return next();
    const query = new URLSearchParams(/\?(.*)/s.exec(request.originalUrl)?.[1]);
    let redirectUri: string | undefined;
    const sendBack = (target: string, answer: object): void => {
      const url = new URL(target);
      for (const [name, value] of Object.entries({ ...answer, state: query.get("state"), iss: options.issuer() })) {
        if (typeof value === "string") url.searchParams.set(name, value);
      }
      response.writeHead(303, { location: url.href, "cache-control": "no-store" }).end();
    };
    try {
      const client = await clients.get(query.get("client_id") ?? "");
      redirectUri = redirectOf(client, query.get("redirect_uri"));
      const challenge = challengeOf(query);
      for (const resource of query.getAll("resource")) grants.checkResource(resource);
      const asked = query.get("scope")?.split(" ").filter(Boolean) ?? [];
      // Hosts add scopes of their own, such as offline_access, so unknown ones are dropped and not refused.
      const scopes = options.scopes().filter((scope) => asked.length === 0 || asked.includes(scope));
      const consent = { client, redirectUri, scopes, issuer: options.issuer() };
      if (request.method === "GET") return sendConsent(request, response, consent);
      const code = await decide(request, response, { ...consent, challenge }, authority, options);
      if (code) sendBack(redirectUri, { code });
    } catch (error) {
      if (!(error instanceof OAuthError)) throw error;
      options.log.warn(`refused a sign-in (${error.errorCode}): ${shorten(error.message, 400)}`);
      if (redirectUri) return sendBack(redirectUri, error.toResponseObject());
      sendPage(response, { status: 400, title: "Cannot sign in", body: html`<p role="alert">${error.message}</p>` });
    }
  };
}

function redirectOf({ redirectUris }: OAuthClient, given: string | null): string {
  const uri = given ?? (redirectUris.length === 1 ? redirectUris[0] : undefined);
  if (uri && redirectUris.some((registered) => redirectUriMatches(uri, registered))) return uri;
  throw new InvalidRequestError("The redirect_uri is not one that this client registered.");
}

function challengeOf(query: URLSearchParams): string {
  if (query.get("response_type") !== "code") throw new UnsupportedResponseTypeError("response_type must be code.");
  const challenge = query.get("code_challenge") ?? "";
  if (query.get("code_challenge_method") === "S256" && /^[\w-]{43}$/.test(challenge)) return challenge;
  throw new InvalidRequestError("PKCE is required: send a code_challenge with the method S256.");
}

/** The code, or undefined when the form was sent again with what went wrong. */
async function decide(
  request: Request,
  response: Response,
  consent: Consent & { readonly challenge: string },
  { clients, grants, passwords }: Authority,
  { log }: AuthorityOptions,
): Promise<string | undefined> {
  const form = await readForm(request);
  const name = form.get("user") ?? "";
  const again = (status: number, problem: string): undefined => {
    log.warn(`refused a sign-in: ${problem}`);
    sendConsent(request, response, consent, { status, problem, name });
  };
  if (form.get("csrf") !== formToken(request, consent.issuer)) {
    return again(403, "This form has expired, or cookies are blocked. Try again.");
  }
  if (form.get("decision") !== "allow") throw new AccessDeniedError("The user declined.");
  const { user, retryAfter } = await passwords.check(name, form.get("password") ?? "");
  if (retryAfter) {
    response.set("retry-after", String(retryAfter));
    return again(429, `Too many wrong passwords for this name. Try again in ${Math.ceil(retryAfter / 60)} min.`);
  }
  if (!user) return again(403, "The name or password is wrong.");
  await clients.keep(consent.client);
  log.info(`${user.name} (${user.id}) signed in`);
  return grants.issueCode(consent.client.id, user, consent.scopes, consent);
}
