import { STATUS_CODES } from "node:http";
import { type HttpReply, type HttpRequest, sendHttp } from "../../base/index.js";
import type { Call } from "../call.js";
import { withTimeLimit } from "../time-limit.js";

/** Sends a request to a URL that a caller or a model chose. */
export function request(call: Call, what: HttpRequest): Promise<HttpReply> {
  const { limits, policy } = call.services;
  const publicOnly = !policy.trusted && !policy.allowPrivateNetwork;
  return withTimeLimit(call, () => sendHttp(what, { limits, publicOnly, signal: call.signal }));
}

export function statusLine({ status }: HttpReply): string {
  return `${status} ${STATUS_CODES[status] ?? ""}`.trim();
}
