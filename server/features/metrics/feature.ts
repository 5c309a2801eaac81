import { createHash, timingSafeEqual } from "node:crypto";
import type { App, Parts, Route } from "../../core/index.js";
import { notOwner } from "../../transport/http/index.js";
import { createRuns } from "../runs/index.js";
import type { Settings } from "../settings.js";
import { Metrics } from "./metrics.js";

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

export function setup(app: App<Settings>): Parts {
  const metrics = new Metrics();
  const { metricsToken: token } = app.settings;
  const route: Route = {
    method: "get",
    path: "/metrics",
    // No host guard, since Prometheus names each replica by its address.
    access: "anyone",
    mounted: false,
    async handle(request, response) {
      const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1];
      const hasToken = token && given && timingSafeEqual(digest(given), digest(token));
      if (!hasToken && notOwner(request)) {
        const reason =
          "Metrics need a direct request from the server's own machine, or --metrics-token as a bearer token.";
        return { status: 403, reason };
      }
      const text = await metrics.render(() => app.shared(createRuns).runs.table.counts());
      response.writeHead(200, { "content-type": "text/plain; version=0.0.4", "cache-control": "no-store" }).end(text);
    },
  };
  return { onCall: metrics.onCall, routes: [route] };
}
