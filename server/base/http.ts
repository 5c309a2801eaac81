import { constants } from "node:buffer";
import type { IncomingHttpHeaders } from "node:http";
import { promisify } from "node:util";
import { brotliDecompress, unzip } from "node:zlib";
import type { Dispatcher } from "undici";
import { isLoopback, isPrivateAddress, privateAddressRefusal, publicLookup } from "./addresses.js";
import { codeOf, GptserveError, messageOf } from "./errors.js";
import { type LimitName, type Limits, overLimit } from "./limits.js";

export interface HttpRequest {
  readonly method?: string;
  /** Its path and query are sent exactly as written. */
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent only to the origin of `url`, never after a redirect to another. */
  readonly secretHeaders?: Readonly<Record<string, string | string[]>>;
  readonly body?: string | Uint8Array;
}

export interface HttpOptions {
  readonly limits: Limits;
  /** The limit on the reply's size, after decompression. Default: `maxOutputBytes`. */
  readonly sizeLimit?: LimitName;
  readonly signal?: AbortSignal;
  /** For a URL that a caller or a model chose: refuse private addresses, also behind DNS and redirects. */
  readonly publicOnly?: boolean;
  /** Default: 10. With 0, a redirect is returned as the reply. */
  readonly maxRedirects?: number;
}

export interface HttpReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
  /** Where the reply came from, after redirects. */
  readonly url: string;
}

const DECOMPRESSORS = new Map<unknown, (body: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>>([
  ["br", promisify(brotliDecompress)],
  ["gzip", promisify(unzip)],
  ["deflate", promisify(unzip)],
]);

type Dispatchers = Record<"direct" | "proxied" | "publicOnly", Dispatcher>;
let dispatchers: Promise<Dispatchers> | undefined;

async function createDispatchers(): Promise<Dispatchers> {
  const { Agent, EnvHttpProxyAgent } = await import("undici");
  // Time is limited by the caller's signal.
  const untimed = { headersTimeout: 0, bodyTimeout: 0 };
  const direct = new Agent(untimed);
  const hasProxy = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name) && process.env[name]);
  return {
    direct,
    proxied: hasProxy ? new EnvHttpProxyAgent(untimed) : direct,
    publicOnly: new Agent({ ...untimed, connect: { lookup: publicLookup } }),
  };
}

/** The one way out to the web: bounded in size, careful with redirects, and with errors that hold no query string. */
export async function sendHttp(request: HttpRequest, options: HttpOptions): Promise<HttpReply> {
  const maxRedirects = options.maxRedirects ?? 10;
  let current = request;
  for (let hops = 0; ; hops++) {
    const reply = await exchange(current, options);
    const { location } = reply.headers;
    if (maxRedirects === 0 || !location || ![301, 302, 303, 307, 308].includes(reply.status)) return reply;
    if (hops === maxRedirects) {
      throw new GptserveError("failed", `${new URL(request.url).origin} redirected more than ${maxRedirects} times`);
    }
    current = redirected(current, reply.status, location);
  }
}

function redirected(request: HttpRequest, status: number, location: string): HttpRequest {
  const target = new URL(location, request.url);
  const sameOrigin = target.origin === new URL(request.url).origin;
  const becomesGet = request.method !== "HEAD" && (status === 303 || (status < 303 && request.method === "POST"));
  const headers = Object.entries(request.headers ?? {}).filter(
    ([name]) =>
      !(becomesGet && /^content-/i.test(name)) && (sameOrigin || !/^(authorization|cookie|host)$/i.test(name)),
  );
  return {
    url: target.href,
    method: becomesGet ? "GET" : request.method,
    body: becomesGet ? undefined : request.body,
    headers: Object.fromEntries(headers),
    secretHeaders: sameOrigin ? request.secretHeaders : undefined,
  };
}

async function exchange(request: HttpRequest, options: HttpOptions): Promise<HttpReply> {
  const url = URL.canParse(request.url) ? new URL(request.url) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new GptserveError("invalid", `"${request.url.split("?")[0]}" is not an http or https URL`);
  }
  if (options.publicOnly && isPrivateAddress(url.hostname)) throw privateAddressRefusal(url.hostname);
  dispatchers ??= createDispatchers();
  const route = options.publicOnly ? "publicOnly" : isLoopback(url.hostname) ? "direct" : "proxied";
  // URL would encode some characters again, which changes what an API receives.
  const written = /^https?:\/\/[^/?#\\]*(\/[!"$-~]*)(?:#|$)/i.exec(request.url)?.[1];
  const limit = options.sizeLimit ?? "maxOutputBytes";
  const maxBytes = options.limits[limit];
  const tooLarge = (): Error => overLimit(`the reply from ${url.origin}`, limit, options.limits);
  const sent = {
    origin: url.origin,
    path: written ?? url.pathname + url.search,
    method: request.method ?? "GET",
    headers: lowerCased({ "user-agent": "gptserve", ...request.headers, ...request.secretHeaders }),
    body: request.body,
  };
  try {
    const { status, headers, body } = await receive(
      (await dispatchers)[route],
      sent,
      maxBytes,
      tooLarge,
      options.signal,
    );
    const decompress = body.length > 0 && DECOMPRESSORS.get(headers["content-encoding"]);
    const maxOutputLength = Math.min(maxBytes, constants.MAX_LENGTH);
    return { status, headers, url: request.url, body: decompress ? await decompress(body, { maxOutputLength }) : body };
  } catch (error) {
    options.signal?.throwIfAborted();
    if (error instanceof GptserveError) throw error;
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw tooLarge();
    const reason = messageOf(error) || codeOf(error);
    throw new GptserveError("unavailable", `the request to ${url.origin} failed: ${reason}`, { cause: error });
  }
}

function lowerCased<Value>(headers: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

/** Gathers a reply through undici's lowest level, since a stream would cost more than the rest of a small request. */
function receive(
  dispatcher: Dispatcher,
  request: Dispatcher.DispatchOptions,
  maxBytes: number,
  tooLarge: () => Error,
  signal?: AbortSignal,
): Promise<Omit<HttpReply, "url">> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const chunks: Buffer[] = [];
    let size = 0;
    let status = 0;
    let headers: IncomingHttpHeaders = {};
    let started: Dispatcher.DispatchController | undefined;
    const abort = (): void => {
      started?.abort(signal?.reason);
      reject(signal?.reason);
    };
    signal?.addEventListener("abort", abort);
    dispatcher.dispatch(request, {
      onRequestStart(controller) {
        started = controller;
        if (signal?.aborted) abort();
      },
      onResponseStart(_controller, code, received) {
        status = code;
        headers = received;
      },
      onResponseData(controller, chunk) {
        size += chunk.length;
        if (size > maxBytes) controller.abort(tooLarge());
        else chunks.push(chunk);
      },
      onResponseEnd() {
        signal?.removeEventListener("abort", abort);
        resolve({ status, headers, body: Buffer.concat(chunks, size) });
      },
      onResponseError(_controller, error) {
        signal?.removeEventListener("abort", abort);
        reject(error);
      },
    });
  });
}
