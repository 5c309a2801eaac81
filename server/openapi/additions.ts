import { GptserveError, type HttpRequest } from "../base/index.js";
import { sameSlot } from "./security/requirements.js";
import type { Fixed } from "./security/types.js";
import { encodeStrictly } from "./styles.js";
import type { Additions } from "./types.js";

/** The request with what a workflow's step adds. A step's own credential takes the place of a stored one. */
export function withAdditions(
  build: (fixed: readonly Fixed[]) => HttpRequest,
  credentials: readonly Fixed[],
  { values, body }: Additions,
): HttpRequest {
  const request = build([
    ...credentials.filter((one) => !values.some((own) => sameSlot(own, one))),
    ...values.filter(isHeader),
  ]);
  const query = values
    .filter(({ place }) => place === "query")
    .map(({ name, value }) => `${encodeStrictly(name)}=${encodeStrictly(value)}`)
    .join("&");
  const url = query ? `${request.url}${request.url.includes("?") ? "&" : "?"}${query}` : request.url;
  if (!body) return { ...request, url };
  if (credentials.some(({ place }) => place === "body")) {
    throw new GptserveError("invalid", "the owner fills in a field of this body, so the payload cannot be text");
  }
  return { ...request, url, headers: { ...request.headers, "content-type": body.type }, body: body.content };
}

/** These go the way of credentials, and so never to another origin. */
const isHeader = ({ place }: Fixed): boolean => place === "header" || place === "cookie";
