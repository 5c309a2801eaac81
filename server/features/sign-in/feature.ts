import { type App, type Challenge, type Parts, scopesOf, servesHttp } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { bearerGate, challengeOf } from "./bearer.js";
import { externalIssuer } from "./external-issuer.js";
import { resourceMetadata } from "./resource-metadata.js";
import { Users } from "./users.js";

export async function setup(app: App<Settings>): Promise<Parts> {
  const { settings, store, log, baseUrl } = app;
  const challenge: Challenge = (details) => challengeOf(baseUrl(), details);
  if (!servesHttp(app.mode)) return { challenge };
  const { oauthIssuer, oauthAudience, mixedAuth: mixed, allowPrivateNetwork } = settings;
  const resource = (): string => `${baseUrl()}/mcp`;
  const scopes = (): string[] => scopesOf(app.catalog);
  const title = (): string => app.catalog.identity.title;
  if (oauthIssuer) {
    const audience = (): string | string[] => oauthAudience ?? [resource(), `${baseUrl()}/sse`];
    const { name: issuer, verify } = externalIssuer(oauthIssuer, audience, settings);
    const routes = resourceMetadata({ resource, issuer, scopes, title });
    return { challenge, gate: bearerGate({ verify, mixed, baseUrl }), routes };
  }
  // Its libraries are loaded only by a server that signs users in itself.
  const { createAuthority } = await import("./authority/routes.js");
  const own = { store, log, scopes, issuer: baseUrl, resource, limits: settings, allowPrivateNetwork };
  const { verify, routes } = createAuthority(own);
  return {
    challenge,
    gate: bearerGate({ verify, mixed, baseUrl }),
    routes: [...resourceMetadata({ ...own, title }), ...routes],
    async start() {
      if ((await new Users(store).list()).length > 0) return;
      log.warn("nobody can sign in yet: add an account with `gptserve user add NAME`");
    },
  };
}
