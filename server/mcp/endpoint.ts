import { isObject } from "../base/index.js";
import type { Caller } from "../runtime/index.js";
import type { Adapter, Exchange } from "./exchange.js";
import type { McpService } from "./service.js";

const FIRST_MODERN_REVISION = "2026-07-28";

/** Both protocol eras behind one route. Each SDK loads when its first request arrives. */
export function createEndpoint(service: McpService, { stateful = false } = {}): Adapter {
  let legacy: Promise<Adapter> | undefined;
  let modern: Promise<Adapter> | undefined;
  return {
    async handle(exchange) {
      if (claimsModern(exchange)) {
        modern ??= import("./modern.js").then(({ ModernAdapter }) => new ModernAdapter(service));
        return (await modern).handle(exchange);
      }
      legacy ??= import("./legacy.js")
        .then(({ LegacyAdapter }) => new LegacyAdapter(service))
        .then(async (stateless) =>
          stateful ? new (await import("./sessions.js")).Sessions(service, stateless) : stateless,
        );
      return (await legacy).handle(exchange);
    },
    async close() {
      await (await legacy)?.close();
      await (await modern)?.close();
    },
  };
}

/** Serves one client of either era on standard input and output, and returns what ends that. */
export async function serveOnStdio(service: McpService, caller: Caller): Promise<() => Promise<void>> {
  return (await import("./stdio.js")).connectStdio(service, caller);
}

/** Any sign of the new era is enough: its SDK then judges the request. Asking that SDK first would load it for all. */
function claimsModern({ request, body }: Exchange): boolean {
  const version = String(request.headers["mcp-protocol-version"]);
  if (/^\d{4}-\d\d-\d\d$/.test(version) && version >= FIRST_MODERN_REVISION) return true;
  const meta = isObject(body) && isObject(body.params) ? body.params._meta : undefined;
  return isObject(meta) && "io.modelcontextprotocol/protocolVersion" in meta;
}
