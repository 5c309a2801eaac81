import express, { type ErrorRequestHandler, type Express, type RequestHandler } from "express";
import { type ErrorCode, GptserveError, hashOf, type Limits, type Logger, messageOf } from "../../../base/index.js";
import { SHARED_USER } from "../../../core/index.js";
import {
  type Exposure,
  hostGuard,
  type Refuse,
  readJsonBody,
  sendJson,
  sendPage,
} from "../../../transport/http/index.js";
import type { RateLimits } from "../../rate-limit/index.js";
import type { Knowledge } from "../datasets/knowledge.js";
import { docsPage, openApiDocument } from "./docs.js";
import { OPERATIONS, type Operation } from "./operations.js";

export interface KnowledgeApiOptions extends Exposure {
  readonly knowledge: Knowledge;
  /** Under `--auth link`, the path segment that follows /v1. */
  readonly secret: string | undefined;
  /** The API's URL, with the secret. */
  readonly baseUrl: () => string;
  readonly rates: RateLimits;
  readonly limits: Limits;
  readonly log: Logger;
}

const STATUS: Partial<Record<ErrorCode, number>> = {
  invalid: 400,
  refused: 403,
  not_found: 404,
  limit: 413,
  failed: 422,
  unavailable: 503,
};

export function createKnowledgeApi(options: KnowledgeApiOptions): Express {
  const { secret, baseUrl, rates, log } = options;
  // The path stays out of the log, as it may hold the secret.
  const refuse: Refuse = (request, response, { status, reason }) => {
    log.warn(`refused ${status} ${request.method}: ${reason}`);
    sendJson(response, status, { error: reason });
  };
  const admit: RequestHandler = async (request, response, next) => {
    const closed = { status: 404, reason: "This server needs its secret link: use the URL that it printed at start." };
    const refusal =
      secret && hashOf(String(request.params.secret ?? "")) !== hashOf(secret)
        ? ((await rates.turnedAway(response)) ?? closed)
        : await rates.admitted(response, { user: SHARED_USER });
    if (refusal) refuse(request, response, refusal);
    else next();
  };
  const api = express.Router();
  api.get("/docs", (_request, response) => sendPage(response, docsPage(baseUrl())));
  api.get("/openapi.json", (_request, response) => void response.json(openApiDocument(baseUrl())));
  for (const operation of OPERATIONS)
    api[operation.method](operation.path.replace(/\{(\w+)\}/g, ":$1"), route(operation, options, refuse));

  const onError: ErrorRequestHandler = (error, request, response, _next) => {
    if (response.destroyed) return;
    if (error instanceof URIError) return refuse(request, response, { status: 400, reason: "The URL is malformed." });
    const status = error instanceof GptserveError && STATUS[error.code];
    if (status) return refuse(request, response, { status, reason: messageOf(error) });
    log.error(messageOf(error));
    refuse(request, response, { status: 500, reason: "Internal error; the server's log has the cause." });
  };
  const app = express().disable("x-powered-by").disable("etag");
  app.get("/healthz", (_request, response) => void response.json({ status: "ok" }));
  app.use(hostGuard(options, refuse));
  app.use(secret ? "/v1/:secret" : "/v1", admit, api);
  app.use((request, response) =>
    refuse(request, response, { status: 404, reason: "Not found. Add /docs to the API's URL to see its routes." }),
  );
  return app.use(onError);
}

function route(operation: Operation, { knowledge, limits, log }: KnowledgeApiOptions, refuse: Refuse): RequestHandler {
  return async (request, response) => {
    const left = new AbortController();
    response.on("close", () => left.abort());
    const read = operation.body ? await readJsonBody(request, limits) : { body: undefined };
    if ("status" in read) return refuse(request, response, read);
    const parsed = operation.body?.safeParse(read.body);
    if (parsed?.error) {
      const faults = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "the body"}: ${message}`);
      return refuse(request, response, { status: 400, reason: faults.join("; ") });
    }
    const result = await operation.run({
      knowledge,
      id: String(request.params.id),
      fileId: String(request.params.file_id),
      body: parsed?.data,
      signal: left.signal,
      onWarning: (warning) => log.warn(warning),
    });
    response.json(result);
  };
}
