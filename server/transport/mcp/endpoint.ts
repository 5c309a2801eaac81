import { isObject } from "../../base/index.js";
import type { App } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import type { Adapter, Endpoint, Exchange } from "./exchange.js";

const FIRST_MODERN_REVISION = "2026-07-28";

/** Both protocol eras behind one route. Each SDK loads when its first request arrives. */
export function createEndpoint(app: App): Endpoint {
  let stateless: Promise<Endpoint> | undefined;
  let legacy: Promise<Adapter> | undefined;
  let modern: Promise<Adapter> | undefined;
  return {
    async handle(exchange, channel) {
      if (!channel && claimsModern(exchange)) {
        modern ??= import("./modern.js").then(({ ModernAdapter }) => new ModernAdapter(app));
        return (await modern).handle(exchange);
      }
      stateless ??= import("./legacy.js").then(({ LegacyAdapter }) => new LegacyAdapter(app));
      if (channel || !app.settings.stateful) return (await stateless).handle(exchange, channel);
      legacy ??= stateless.then(async (plain) => new (await import("./sessions.js")).Sessions(app, plain));
      return (await legacy).handle(exchange);
    },
    async close() {
      await (await (legacy ?? stateless))?.close();
      await (await modern)?.close();
    },
  };
}

/** Serves one client of either era on standard input and output, and returns what ends that. */
export async function serveOnStdio(app: App, caller: Caller): Promise<() => Promise<void>> {
  return (await import("./stdio.js")).connectStdio(app, caller);
}

/** Any sign of the new era is enough: its SDK then judges the request. Asking that SDK first would load it for all. */
function claimsModern({ request, body }: Exchange): boolean {
  const version = String(request.headers["mcp-protocol-version"]);
  if (/^\d{4}-\d\d-\d\d$/.test(version) && version >= FIRST_MODERN_REVISION) return true;
  const meta = isObject(body) && isObject(body.params) ? body.params._meta : undefined;
  return isObject(meta) && "io.modelcontextprotocol/protocolVersion" in meta;
}
