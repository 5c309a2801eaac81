import { randomUUID } from "node:crypto";
import type { RequestListener } from "node:http";
import type { Logger } from "../../base/index.js";

/** Where the log has fields, gives each request's lines an id, and tells the caller. A proxy's own id is kept. */
export function withRequestIds(listener: RequestListener, { within }: Logger): RequestListener {
  if (!within) return listener;
  return (request, response) => {
    const requestId = /^[\w.:-]{1,128}$/.exec(String(request.headers["x-request-id"] ?? ""))?.[0] ?? randomUUID();
    response.setHeader("x-request-id", requestId);
    within({ requestId }, () => listener(request, response));
  };
}
