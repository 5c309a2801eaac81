import { Router } from "express";
import { messageOf } from "../base/index.js";

export interface ProtectedResource {
  readonly resource: () => string;
  readonly issuer: () => string | Promise<string>;
  readonly scopes: () => readonly string[];
}

/** RFC 9728. Clients differ in which of the two places they ask. */
export function resourceMetadata({ resource, issuer, scopes }: ProtectedResource): Router {
  return Router().get("/.well-known/oauth-protected-resource{/mcp}", async (_request, response) => {
    try {
      response.json({
        resource: resource(),
        authorization_servers: [await issuer()],
        scopes_supported: scopes().length > 0 ? scopes() : undefined,
        bearer_methods_supported: ["header"],
      });
    } catch (error) {
      response.status(503).json({ error: "temporarily_unavailable", error_description: messageOf(error) });
    }
  });
}
