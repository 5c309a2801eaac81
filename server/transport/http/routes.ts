import express, {
  type ErrorRequestHandler,
  type Express,
  type Request,
  type RequestHandler,
  type Response,
} from "express";
import { messageOf } from "../../base/index.js";
import {
  type App,
  type CallerRoute,
  callerFor,
  type Gate,
  type OpenRoute,
  ownerOf,
  type Parts,
  type Route,
  type Verdict,
} from "../../core/index.js";
import { brandPages } from "./brand.js";
import { hostGuard } from "./host-guard.js";
import { routesOf } from "./own-routes.js";
import { notOwner } from "./owner-guard.js";
import { refuser } from "./refuse.js";
import { forWidgets } from "./widget-files.js";

/** An Express app of all routes, each behind the guards that its `access` asks for. */
export function createRoutes(app: App, gate: Gate): Express {
  const { settings, log } = app;
  const refuse = refuser(log);
  const routes = routesOf(app);
  const guards = app.parts.filter((part) => part.guard);
  const guard: NonNullable<Parts["guard"]> = async (...asked) => {
    for (const part of guards) {
      const refusal = await part.guard?.(...asked);
      if (refusal) return refusal;
    }
  };

  async function admit(request: Request, response: Response, route: CallerRoute): Promise<Verdict> {
    if (route.access === "owner") return notOwner(request) ?? route.handle(request, response, ownerOf(app));
    const { path, params, headers } = request;
    const admission = await gate.admit({ path, secret: params.secret?.toString(), headers });
    if ("status" in admission) return (await guard(response, "caller")) ?? admission;
    const refusal = await guard(response, "caller", admission);
    return refusal ?? route.handle(request, response, callerFor(admission, settings));
  }

  const answering =
    (handle: OpenRoute["handle"]): RequestHandler =>
    async (request, response, next) => {
      const refusal = await handle(request, response, next);
      if (refusal) refuse(request, response, refusal);
    };
  const server = express().disable("x-powered-by").disable("etag");
  const add = (access: Route["access"], ...before: RequestHandler[]): void => {
    for (const route of routes.filter((one) => one.access === access)) {
      const handle: OpenRoute["handle"] = isOpen(route) ? route.handle : (req, res) => admit(req, res, route);
      const path = access === "caller" ? `${route.path}{/:secret}` : route.path;
      server[route.method as "all"](path, ...before, answering(handle));
    }
  };
  const exposure = { host: settings.host, allowOrigin: settings.allowOrigin, publicUrl: app.publicUrl };
  add("anyone");
  add("widget", hostGuard(exposure, refuse, { anyOrigin: true }), answering(forWidgets));
  server.use(hostGuard(exposure, refuse));
  add("caller");
  add("owner");
  const beforePages: OpenRoute["handle"] = async (_request, response, next) =>
    (await guard(response, "page")) ?? next();
  server.use(brandPages(app), answering(beforePages));
  add("page");
  server.use(answering(() => ({ status: 404, reason: "Not found. The MCP endpoint is /mcp." })));
  const onError: ErrorRequestHandler = (error, request, response, _next) => {
    if (error instanceof URIError) return refuse(request, response, { status: 400, reason: "The URL is malformed." });
    if (request.destroyed && response.destroyed) return;
    log.error(messageOf(error));
    refuse(request, response, { status: 500, reason: "Internal error; the server's log has the cause." });
  };
  return server.use(onError);
}

function isOpen(route: Route): route is OpenRoute {
  return route.access !== "caller" && route.access !== "owner";
}
