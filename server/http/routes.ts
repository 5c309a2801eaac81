import express, {
  type ErrorRequestHandler,
  type Express,
  type Request,
  type RequestHandler,
  type Response,
} from "express";
import { type Gate, type Identity, SHARED_USER } from "../auth/index.js";
import { type Limits, type Logger, messageOf } from "../base/index.js";
import type { Adapter } from "../mcp/index.js";
import type { RunFiles } from "../runs/index.js";
import type { Caller } from "../runtime/index.js";
import { readJsonBody } from "./body.js";
import { type Exposure, hostGuard } from "./host-guard.js";
import { knowledgeSources, type Originals } from "./knowledge-sources.js";
import { type MetricsRoute, metricsRoute } from "./metrics.js";
import type { Playground } from "./playground.js";
import { type PublicFolders, publicFiles } from "./public-files.js";
import type { RateLimits } from "./rate-limit.js";
import { type ReadinessCheck, readinessRoute } from "./readiness.js";
import { type Refusal, type Refuse, refuser } from "./refuse.js";
import type { RunStreams } from "./run-events.js";
import { runFiles } from "./run-files.js";
import type { SseTransport } from "./sse.js";

export interface RouteOptions extends Exposure {
  readonly gate: Gate;
  readonly endpoint: Adapter;
  readonly stateful: boolean;
  readonly sse: SseTransport;
  readonly files: RunFiles;
  readonly originals: Originals;
  readonly streams: RunStreams;
  readonly rates: RateLimits;
  readonly metrics: MetricsRoute;
  /** False while the tunnel opens: an answer would name, or fix for good, the wrong base URL. */
  readonly isReady: () => boolean;
  readonly readiness: readonly ReadinessCheck[];
  readonly callerOf: (identity: Identity) => Caller;
  readonly publicFolders: PublicFolders;
  readonly limits: Limits;
  readonly log: Logger;
  /** Sign-in and other pages, which need no admission. */
  readonly routers: readonly RequestHandler[];
  readonly playground?: Playground;
}

export function createRoutes(options: RouteOptions): Express {
  const refuse = refuser(options.log);
  const app = express().disable("x-powered-by").disable("etag");
  app.get("/healthz", (_request, response) => void response.json({ status: "ok" }));
  app.get("/readyz", readinessRoute(options.readiness));
  // Before the host guard, since Prometheus names each replica by its address.
  app.get("/metrics", metricsRoute(options.metrics, refuse));
  app.use(["/public", "/files", "/sources"], hostGuard(options, refuse, { anyOrigin: true }));
  app.all("/public/:key/*path", publicFiles(options.publicFolders, refuse));
  app.all("/files/:id/*path", runFiles(options.files, refuse));
  app.all("/sources/:dataset/:id/:name", knowledgeSources(options.originals, refuse));
  app.use(hostGuard(options, refuse));
  app.use((request, response, next) => {
    if (options.isReady()) return next();
    refuse(request, response.set("retry-after", "1"), { status: 503, reason: "The tunnel is still opening." });
  });
  const { gate, sse, streams, rates, callerOf } = options;
  const admitted = (serve: Serve): RequestHandler => admitting(options, refuse, serve);
  const mcp = mcpRoute(options);
  app.all("/mcp{/:secret}", admitted(mcp));
  const postPath = `/messages${gate.pathSuffix}`;
  app.all(
    "/sse{/:secret}",
    admitted(async (request, response, who) =>
      sse.open(response, {
        user: who.user,
        callerKey: rates.callerKey(request, who),
        postPath: request.baseUrl + postPath,
      }),
    ),
  );
  app.all(
    "/messages{/:secret}",
    admitted((request, response, who) => sse.post(request, response, who, callerOf(who))),
  );
  app.get(
    "/runs/:runId/events{/:secret}",
    admitted((request, response, who) =>
      streams.open(request, response, { user: who.user, callerKey: rates.callerKey(request, who) }),
    ),
  );
  if (options.playground) {
    const asOwner: RequestHandler = async (request, response) => {
      const refusal = await mcp(request, response, { user: SHARED_USER });
      if (refusal) refuse(request, response, refusal);
    };
    app.use("/playground", options.playground.router(asOwner, streams.ownersRouter(refuse), options.limits, refuse));
  }
  // What is posted from here on holds a password, a code or a secret.
  app.use(async (request, response, next) => {
    const refusal = request.method === "POST" && (await rates.signIn(response));
    if (refusal) refuse(request, response, refusal);
    else next();
  });
  for (const router of options.routers) app.use(router);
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

/** Answers a caller who was let in, or says why not. */
type Serve = (request: Request, response: Response, identity: Identity) => Promise<Refusal | undefined>;

function admitting({ gate, rates }: RouteOptions, refuse: Refuse, serve: Serve): RequestHandler {
  return async (request, response) => {
    const admission = await gate.admit({
      path: request.path,
      secret: request.params.secret?.toString(),
      headers: request.headers,
    });
    const refusal =
      "status" in admission
        ? ((await rates.turnedAway(response)) ?? admission)
        : ((await rates.admitted(response, admission)) ?? (await serve(request, response, admission)));
    if (refusal) refuse(request, response, refusal);
  };
}

function mcpRoute({ endpoint, callerOf, limits, stateful }: RouteOptions): Serve {
  return async (request, response, admission) => {
    if (request.method !== "POST") {
      if (stateful && request.headers["mcp-session-id"]) {
        await endpoint.handle({ request, response, body: undefined, caller: callerOf(admission) });
        return undefined;
      }
      response.setHeader("allow", "POST");
      return {
        status: 405,
        reason: stateful
          ? "Without a session, this endpoint takes only POST."
          : "This endpoint is stateless, and takes only POST.",
      };
    }
    const read = await readJsonBody(request, limits);
    if ("status" in read) return read;
    await endpoint.handle({ request, response, body: read.body, caller: callerOf(admission) });
    return undefined;
  };
}
