export { brandPages } from "./brand.js";
export type { Originals } from "./knowledge-sources.js";
export { type Listener, listen } from "./listen.js";
export { Metrics } from "./metrics.js";
export { createAuthorizationServer } from "./oauth-lazy.js";
export { Playground } from "./playground.js";
export { RateLimits } from "./rate-limit.js";
export { storeCheck } from "./readiness.js";
export { resourceMetadata } from "./resource-metadata.js";
export { createRoutes } from "./routes.js";
export { RunStreams } from "./run-events.js";
export { secretPages } from "./secret-pages.js";
export { SseTransport } from "./sse.js";
export { openTunnel, type Tunnel } from "./tunnel.js";

/** Its schemas are slow to build, and `serve` has no use for them. */
export const loadKnowledgeApi = (): Promise<typeof import("./knowledge-api.js")> => import("./knowledge-api.js");
