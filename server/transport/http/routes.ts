import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import express, { type ErrorRequestHandler, type IRouter, type RequestHandler } from "express";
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
import type { Caller } from "../../runtime/index.js";
import { brandPages } from "./brand.js";
import { hostGuard } from "./host-guard.js";
import { mcpHandler, routesOf } from "./own-routes.js";
import { notOwner } from "./owner-guard.js";
import { refuser } from "./refuse.js";
import { forWidgets } from "./widget-files.js";

/** The endpoint as hosts spell it, with or without the secret link. Express matches the other spellings. */
const ENDPOINT = /^\/mcp(?:\/([\w-]+))?$/;

/** All routes, each behind the guards that its `access` asks for. */
export function createRoutes(app: App, gate: Gate): RequestListener {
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

  async function admit<Request extends IncomingMessage, Response extends ServerResponse>(
    request: Request,
    response: Response,
    path: string,
    secret: string | undefined,
    handle: (request: Request, response: Response, caller: Caller) => Verdict | Promise<Verdict>,
  ): Promise<Verdict> {
    const admission = await gate.admit({ path, secret, headers: request.headers });
    if ("status" in admission) return (await guard(response, "caller")) ?? admission;
    const refusal = await guard(response, "caller", admission);
    return refusal ?? handle(request, response, callerFor(admission, settings));
  }

  const forCallers =
    ({ access, handle }: CallerRoute): OpenRoute["handle"] =>
    (request, response) =>
      access === "owner"
        ? (notOwner(request) ?? handle(request, response, ownerOf(app)))
        : admit(request, response, request.path, request.params.secret?.toString(), handle);

  function fail(error: unknown, request: IncomingMessage, response: ServerResponse): void {
    if (error instanceof URIError) refuse(request, response, { status: 400, reason: "The URL is malformed." });
    else if (!request.destroyed || !response.destroyed) {
      log.error(messageOf(error));
      refuse(request, response, { status: 500, reason: "Internal error; the server's log has the cause." });
    }
  }

  const answering =
    (handle: OpenRoute["handle"]): RequestHandler =>
    async (request, response, next) => {
      const refusal = await handle(request, response, next);
      if (refusal) refuse(request, response, refusal);
    };
  const server = express().disable("x-powered-by").disable("etag");
  const add = (access: Route["access"], to: IRouter, ...before: RequestHandler[]): IRouter => {
    for (const route of routes.filter((one) => one.access === access)) {
      const handle = isOpen(route) ? route.handle : forCallers(route);
      const path = access === "caller" ? `${route.path}{/:secret}` : route.path;
      to[route.method as "all"](path, ...before, answering(handle));
    }
    return to;
  };
  const exposure = { host: settings.host, allowOrigin: settings.allowOrigin, publicUrl: app.publicUrl };
  add("anyone", server);
  add("widget", server, hostGuard(exposure, refuse, { anyOrigin: true }), answering(forWidgets));
  const guardHost = hostGuard(exposure, refuse);
  server.use(guardHost);
  add("caller", server);
  // Strangers are refused whatever their method, and not told that the path is unknown.
  for (const { access, path } of routes) {
    if (access === "owner")
      server.all(
        path,
        answering((request, _response, next) => notOwner(request) ?? next()),
      );
  }
  add("owner", server);
  const beforePages: OpenRoute["handle"] = async (_request, response, next) =>
    (await guard(response, "page")) ?? next();
  server.use(brandPages(app), answering(beforePages));
  // A router of their own answers OPTIONS for them, before the refusal below.
  server.use(add("page", express.Router()));
  server.use(answering(() => ({ status: 404, reason: "Not found. The MCP endpoint is /mcp." })));
  const onError: ErrorRequestHandler = (error, request, response, _next) => fail(error, request, response);
  server.use(onError);

  // Express would take as long as all the rest of a simple call, so calls pass the same guards without it.
  const mcp = mcpHandler(app);
  return (request, response) => {
    const match = request.method === "POST" && ENDPOINT.exec(request.url ?? "");
    if (!match) return server(request, response);
    guardHost(request, response, () =>
      admit(request, response, match[0], match[1], mcp)
        .then((refusal) => refusal && refuse(request, response, refusal))
        .catch((error: unknown) => fail(error, request, response)),
    );
  };
}

function isOpen(route: Route): route is OpenRoute {
  return route.access !== "caller" && route.access !== "owner";
}
