export type { Challenge } from "./access.js";
export { buildCatalog, type Catalog } from "./catalog.js";
export { createEndpoint } from "./endpoint.js";
export type { Adapter } from "./exchange.js";
export { EVENT_STREAM_HEADERS } from "./reply.js";
export { errorMessage, INVALID_REQUEST, PARSE_ERROR, SERVER_ERROR } from "./rpc.js";
export { McpService } from "./service.js";
export { createSseAdapter, type SseAdapter, type SseChannel } from "./sse.js";
export { toolTypes } from "./tool-types.js";
