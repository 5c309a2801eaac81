import express, { type ErrorRequestHandler, type Express, type RequestHandler } from "express";
import { type Gate, type Identity, SHARED_USER } from "../auth/index.js";
import { type Limits, type Logger, messageOf } from "../base/index.js";
import type { Adapter } from "../mcp/index.js";
import type { Caller } from "../runtime/index.js";
import { readJsonBody } from "./body.js";
import { type Exposure, hostGuard } from "./host-guard.js";
import type { Playground } from "./playground.js";
import { type PublicFolders, publicFiles } from "./public-files.js";
import { type Refuse, refuser } from "./refuse.js";

export interface RouteOptions extends Exposure {
  readonly gate: Gate;
  readonly endpoint: Adapter;
  readonly callerOf: (identity: Identity) => Caller;
  readonly publicFolders: PublicFolders;
  readonly limits: Limits;
  readonly log: Logger;
  readonly playground?: Playground;
}

export function createRoutes(options: RouteOptions): Express {
  const refuse = refuser(options.log);
  const app = express().disable("x-powered-by").disable("etag");
  app.get("/healthz", (_request, response) => void response.json({ status: "ok" }));
  app.use("/public", hostGuard(options, refuse, { anyOrigin: true }));
  app.all("/public/:key/*path", publicFiles(options.publicFolders, refuse));
  app.use(hostGuard(options, refuse));
  app.all("/mcp{/:secret}", mcpRoute(options, refuse));
  if (options.playground) {
    const asOwner = mcpRoute({ ...options, gate: { pathSuffix: "", admit: () => ({ user: SHARED_USER }) } }, refuse);
    app.use("/playground", options.playground.router(asOwner, options.limits, refuse));
  }
  app.use((request, response) =>
    refuse(request, response, { status: 404, reason: "Not found. The MCP endpoint is /mcp." }),
  );
  const onError: ErrorRequestHandler = (error, request, response, _next) => {
    if (error instanceof URIError) return refuse(request, response, { status: 400, reason: "The URL is malformed." });
    if (request.destroyed && response.destroyed) return;
    options.log.error(messageOf(error));
    refuse(request, response, { status: 500, reason: "Internal error; the server's log has the cause." });
  };
  return app.use(onError);
}

function mcpRoute(
  { gate, endpoint, callerOf, limits }: RouteOptions,
  refuse: Refuse,
): RequestHandler<{ secret?: string }> {
  return async (request, response) => {
    const admission = await gate.admit({ secret: request.params.secret, headers: request.headers });
    if ("status" in admission) return refuse(request, response, admission);
    if (request.method !== "POST") {
      response.setHeader("allow", "POST");
      return refuse(request, response, { status: 405, reason: "This endpoint is stateless, and takes only POST." });
    }
    const read = await readJsonBody(request, limits);
    if ("status" in read) return refuse(request, response, read);
    await endpoint.handle({ request, response, body: read.body, caller: callerOf(admission) });
  };
}
