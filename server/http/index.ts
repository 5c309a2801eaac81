export { type Listener, listen } from "./listen.js";
export { createAuthorizationServer } from "./oauth-lazy.js";
export { Playground } from "./playground.js";
export { RateLimits } from "./rate-limit.js";
export { resourceMetadata } from "./resource-metadata.js";
export { createRoutes } from "./routes.js";
export { secretPages } from "./secret-pages.js";
export { SseTransport } from "./sse.js";
export { openTunnel, type Tunnel } from "./tunnel.js";
