import {
  GptserveError,
  type HttpOptions,
  type HttpReply,
  type HttpRequest,
  scrubber,
  sendHttp,
} from "../../base/index.js";
import type { Credentials } from "./credentials.js";

const MAX_REDIRECTS = 10;

/** Sends a request so that its credentials reach its own origin alone, and do not come back in the reply. */
export async function sendGuarded(
  request: HttpRequest,
  credentials: Credentials,
  options: HttpOptions,
): Promise<HttpReply> {
  if (credentials.values.length === 0) return sendHttp(request, options);
  const scrub = scrubber(credentials.secrets);
  try {
    const reply = await follow(request, credentials, scrub, options);
    const headers = Object.entries(reply.headers).map(([name, value = ""]) => [
      name,
      Array.isArray(value) ? value.map(scrub) : scrub(value),
    ]);
    const body = Buffer.from(scrub(reply.body.toString("latin1")), "latin1");
    return { status: reply.status, headers: Object.fromEntries(headers), body, url: scrub(reply.url) };
  } catch (error) {
    if (!(error instanceof GptserveError) || scrub(error.message) === error.message) throw error;
    throw new GptserveError("failed", scrub(error.message));
  }
}

async function follow(
  first: HttpRequest,
  { values }: Credentials,
  scrub: (text: string) => string,
  options: HttpOptions,
): Promise<HttpReply> {
  const { origin } = new URL(first.url);
  let request = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const reply = await sendHttp(request, { ...options, maxRedirects: 0 });
    const { location } = reply.headers;
    if (options.maxRedirects === 0 || !location || ![301, 302, 303, 307, 308].includes(reply.status)) return reply;
    if (!URL.canParse(location, request.url)) throw new GptserveError("failed", `${origin} redirected to a bad URL`);
    const target = new URL(location, request.url);
    if (reply.status === 303 ? request.method !== "HEAD" : reply.status < 303 && request.method === "POST") {
      const { "content-type": _, ...headers } = request.headers ?? {};
      request = { ...request, method: "GET", body: undefined, headers };
    }
    if (target.origin === origin) {
      request = { ...request, url: target.href };
      continue;
    }
    const isOurs = (pair: string): boolean =>
      scrub(pair) !== pair ||
      values.some(({ place, name, value }) => place === "query" && new URLSearchParams(pair).get(name) === value);
    target.search = target.search
      .slice(1)
      .split("&")
      .filter((pair) => !isOurs(pair))
      .join("&");
    if (scrub(target.href) !== target.href || (request.body && values.some(({ place }) => place === "body"))) {
      throw new GptserveError("failed", `a redirect to ${target.origin} was not followed: it would carry credentials`);
    }
    const { cookie: _, ...headers } = request.headers ?? {};
    return sendHttp({ ...request, url: target.href, headers, secretHeaders: undefined }, options);
  }
  throw new GptserveError("failed", `${origin} redirected more than ${MAX_REDIRECTS} times`);
}
