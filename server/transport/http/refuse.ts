import type { IncomingMessage, ServerResponse } from "node:http";
import { type Logger, shorten } from "../../base/index.js";
import { errorMessage, type Refusal, SERVER_ERROR } from "../../core/index.js";

export type Refuse = (
  request: IncomingMessage & { originalUrl?: string },
  response: ServerResponse,
  refusal: Refusal,
) => void;

/** Hosts often show only a generic error, so each refusal is logged with its reason. */
export function refuser(log: Logger): Refuse {
  return (request, response, { status, reason, challenge, code = SERVER_ERROR }) => {
    // Any long segment may be a secret link, or a near miss of one.
    const path =
      (request.originalUrl ?? request.url)
        ?.split("?")[0]
        ?.replace(/[\w%-]{32,}|(?<=^\/(?:mcp|sse|messages|runs)\/).+/gi, "…") ?? "";
    log.warn(`refused ${status} ${request.method} ${shorten(path, 100)}: ${reason}`);
    if (response.headersSent) return void response.end();
    if (challenge) response.setHeader("www-authenticate", challenge);
    sendJson(response, status, errorMessage(code, reason));
  };
}

/** For code that may run outside Express. */
export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const json = JSON.stringify(body);
  response
    .writeHead(status, { "content-type": "application/json; charset=utf-8", "content-length": Buffer.byteLength(json) })
    .end(json);
}
