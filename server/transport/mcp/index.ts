export { createEndpoint, serveOnStdio } from "./endpoint.js";
export type { Channel, Endpoint } from "./exchange.js";
export { EVENT_STREAM_HEADERS } from "./reply.js";
