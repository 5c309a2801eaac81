import type { App } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { ActiveRequests } from "./active-requests.js";
import { DirectAdapter } from "./direct.js";
import type { Adapter, Endpoint } from "./exchange.js";
import { claimsModern } from "./revisions.js";

/** All revisions of the protocol behind one route. */
export function createEndpoint(app: App): Endpoint {
  const active = new ActiveRequests();
  const sdk = createSdkEndpoint(app, active);
  const direct = new DirectAdapter(app, active, sdk);
  return {
    handle: (exchange, channel) => (channel ? sdk.handle(exchange, channel) : direct.handle(exchange)),
    close: () => direct.close(),
  };
}

/** The same through the SDKs alone. Each loads when its first request arrives. */
export function createSdkEndpoint(app: App, active: ActiveRequests): Endpoint {
  let stateless: Promise<Endpoint> | undefined;
  let legacy: Promise<Adapter> | undefined;
  let modern: Promise<Adapter> | undefined;
  return {
    async handle(exchange, channel) {
      if (!channel && claimsModern(exchange.body, exchange.request.headers)) {
        modern ??= import("./modern.js").then(({ ModernAdapter }) => new ModernAdapter(app));
        return (await modern).handle(exchange);
      }
      stateless ??= import("./legacy.js").then(({ LegacyAdapter }) => new LegacyAdapter(app, active));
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

/** Serves one client of any revision on standard input and output, and returns what ends that. */
export async function serveOnStdio(app: App, caller: Caller): Promise<() => Promise<void>> {
  return (await import("./stdio.js")).connectStdio(app, caller);
}
