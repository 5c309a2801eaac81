import { type RequestHandler, Router } from "express";
import { messageOf } from "../base/index.js";

export interface ProtectedResource {
  /** The URL of /mcp. */
  readonly resource: () => string;
  readonly title: () => string;
  readonly issuer: () => string | Promise<string>;
  readonly scopes: () => readonly string[];
}

/** RFC 9728, for /mcp and /sse. Some clients of /mcp ask without a path. */
export function resourceMetadata({ resource, issuer, scopes, title }: ProtectedResource): Router {
  const describe =
    (url: () => string): RequestHandler =>
    async (_request, response) => {
      try {
        response.json({
          resource: url(),
          resource_name: title(),
          authorization_servers: [await issuer()],
          scopes_supported: scopes().length > 0 ? scopes() : undefined,
          bearer_methods_supported: ["header"],
        });
      } catch (error) {
        response.status(503).json({ error: "temporarily_unavailable", error_description: messageOf(error) });
      }
    };
  const sse = (): string => resource().replace(/mcp$/, "sse");
  return Router()
    .get("/.well-known/oauth-protected-resource{/mcp}", describe(resource))
    .get("/.well-known/oauth-protected-resource/sse", describe(sse));
}
