import type { Request, Response } from "express";
import { type Logger, shorten } from "../../base/index.js";
import { errorMessage, type Refusal, SERVER_ERROR } from "../../core/index.js";

export type Refuse = (request: Request, response: Response, refusal: Refusal) => void;

/** Hosts often show only a generic error, so each refusal is logged with its reason. */
export function refuser(log: Logger): Refuse {
  return (request, response, { status, reason, challenge, code = SERVER_ERROR }) => {
    // Any long segment may be a secret link, or a near miss of one.
    const path =
      request.originalUrl.split("?")[0]?.replace(/[\w%-]{32,}|(?<=^\/(?:mcp|sse|messages|runs)\/).+/gi, "…") ?? "";
    log.warn(`refused ${status} ${request.method} ${shorten(path, 100)}: ${reason}`);
    if (challenge && !response.headersSent) response.setHeader("www-authenticate", challenge);
    if (response.headersSent) response.end();
    else response.status(status).json(errorMessage(code, reason));
  };
}
