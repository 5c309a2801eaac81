import type { IncomingMessage, ServerResponse } from "node:http";
import type { App, OpenRoute, Route, Verdict } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { createEndpoint } from "../mcp/index.js";
import { readJsonBody } from "./body.js";

/** The routes that every server has, and those of its features. */
export function routesOf(app: App): Route[] {
  const probe = (path: string, handle: OpenRoute["handle"]): Route => ({
    method: "get",
    path,
    access: "anyone",
    mounted: false,
    handle,
  });
  return [
    { method: "all", path: "/mcp", access: "caller", handle: mcpHandler(app) },
    probe("/healthz", (_request, response) => void response.json({ status: "ok" })),
    probe("/readyz", async (_request, response) => {
      const reason = (await Promise.all(app.parts.map((part) => part.whyNotReady?.()))).filter(Boolean).join(" ");
      response.set("cache-control", "no-store");
      if (reason) response.status(503).json({ status: "unavailable", reason });
      else response.json({ status: "ok" });
    }),
    ...app.parts.flatMap(({ routes }) => routes ?? []),
  ];
}

/** The MCP endpoint, for a caller who was let in. */
export function mcpHandler(
  app: App,
): (request: IncomingMessage, response: ServerResponse, caller: Caller) => Promise<Verdict> {
  const { settings } = app;
  const endpoint = app.shared(createEndpoint);
  return async (request, response, caller) => {
    if (request.method === "POST") {
      const read = await readJsonBody(request, settings);
      return "status" in read ? read : endpoint.handle({ request, response, body: read.body, caller });
    }
    if (settings.stateful && request.headers["mcp-session-id"]) {
      return endpoint.handle({ request, response, body: undefined, caller });
    }
    response.setHeader("allow", "POST");
    const reason = settings.stateful
      ? "Without a session, this endpoint takes only POST."
      : "This endpoint is stateless, and takes only POST.";
    return { status: 405, reason };
  };
}
