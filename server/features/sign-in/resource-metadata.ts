import { messageOf } from "../../base/index.js";
import type { OpenRoute, Route } from "../../core/index.js";

export interface ProtectedResource {
  /** The URL of /mcp. */
  readonly resource: () => string;
  readonly title: () => string;
  readonly issuer: () => string | Promise<string>;
  readonly scopes: () => readonly string[];
}

/** RFC 9728, for /mcp and /sse. Some clients of /mcp ask without a path. */
export function resourceMetadata({ resource, issuer, scopes, title }: ProtectedResource): Route[] {
  const describe =
    (url: () => string): OpenRoute["handle"] =>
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
  const page = { method: "get", access: "page" } as const;
  return [
    { ...page, path: "/.well-known/oauth-protected-resource{/mcp}", handle: describe(resource) },
    { ...page, path: "/.well-known/oauth-protected-resource/sse", handle: describe(sse) },
  ];
}
