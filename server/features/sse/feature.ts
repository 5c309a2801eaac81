import type { App, Parts } from "../../core/index.js";
import { createEndpoint } from "../../transport/mcp/index.js";
import type { Settings } from "../settings.js";
import { SseTransport } from "./transport.js";

export function setup(app: App<Settings>): Parts {
  const sse = new SseTransport(app.shared(createEndpoint), app.settings);
  return {
    routes: [
      { method: "all", path: "/sse", access: "caller", handle: (...asked) => sse.open(...asked) },
      { method: "all", path: "/messages", access: "caller", handle: (...asked) => sse.post(...asked) },
    ],
    drain: () => sse.drain(),
  };
}
