import type { Router } from "express";
import { bearerGate, createGate, externalIssuer, type Gate } from "../auth/index.js";
import type { Logger } from "../base/index.js";
import { createAuthorizationServer, resourceMetadata } from "../http/index.js";
import type { AppIdentity } from "../mcp/index.js";
import type { Store } from "../store/index.js";
import type { Settings } from "./settings.js";

export interface SignInParts {
  readonly store: Store;
  readonly log: Logger;
  readonly baseUrl: () => string;
  readonly app: () => AppIdentity;
  /** Those of the served tools. */
  readonly scopes: () => readonly string[];
}

/** The gate that `--auth` asks for, and the routes that go with it. */
export async function createSignIn(
  settings: Settings,
  { baseUrl, app, ...parts }: SignInParts,
): Promise<{ gate: Gate; routers: Router[] }> {
  const { auth, oauthIssuer, oauthAudience, mixedAuth: mixed, allowPrivateNetwork } = settings;
  if (auth !== "oauth") return { gate: await createGate(auth, parts.store), routers: [] };
  const resource = (): string => `${baseUrl()}/mcp`;
  const { scopes } = parts;
  const title = (): string => app().title;
  if (oauthIssuer) {
    const { name, verify } = externalIssuer(
      oauthIssuer,
      () => oauthAudience ?? [resource(), `${baseUrl()}/sse`],
      settings,
    );
    return {
      gate: bearerGate({ verify, mixed, baseUrl }),
      routers: [resourceMetadata({ resource, issuer: name, scopes, title })],
    };
  }
  const own = { ...parts, issuer: baseUrl, resource, limits: settings, allowPrivateNetwork };
  const { verify, router } = await createAuthorizationServer(own);
  return { gate: bearerGate({ verify, mixed, baseUrl }), routers: [resourceMetadata({ ...own, title }), router] };
}
