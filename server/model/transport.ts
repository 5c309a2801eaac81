import type { Dispatcher } from "undici";
import { GptserveError, isLoopback, type Limits, LONGEST_TIMER, overLimit } from "../base/index.js";
import { type Endpoint, hostOf } from "./endpoints.js";
import { Refusal } from "./failure.js";

export interface Exchange {
  readonly endpoint: Endpoint;
  readonly path: string;
  /** Without one, the request is a GET. */
  readonly body?: object;
  readonly limits: Limits;
  readonly signal: AbortSignal;
}

const dispatchers = new Map<boolean, Dispatcher>();

/** The lines of an endpoint's reply as they arrive, within the limits on silence and size. */
export async function* replyLines(exchange: Exchange): AsyncGenerator<string> {
  const { limits } = exchange;
  const stop = new AbortController();
  const signal = AbortSignal.any([exchange.signal, stop.signal]);
  const silent = (): void => stop.abort(overLimit("the wait", "modelIdleTimeout", limits));
  const timer = setTimeout(silent, Math.min(limits.modelIdleTimeout * 1000, LONGEST_TIMER));
  try {
    const response = await send({ ...exchange, signal });
    for await (const line of linesOf(response, limits)) {
      // A gateway may send comments for ever while the model behind it is gone.
      if (!line.trim() || line.startsWith(":")) continue;
      timer.refresh();
      yield line;
    }
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

async function* linesOf(response: Response, limits: Limits): AsyncGenerator<string> {
  let open = "";
  for await (const text of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    const lines = text.split(/[\r\n]/);
    lines[0] = open + lines[0];
    open = lines.pop() ?? "";
    if (open.length > limits.maxOutputBytes) throw overLimit("the reply", "maxOutputBytes", limits);
    yield* lines;
  }
  yield open;
}

async function send({ endpoint, path, body, signal }: Exchange): Promise<Response> {
  const isLocal = isLoopback(hostOf(endpoint.baseUrl));
  const given = Object.entries(endpoint.headers ?? {}).filter((entry): entry is [string, string] => Boolean(entry[1]));
  if (given.some(([, value]) => /[^ -~]/.test(value))) {
    throw new GptserveError("invalid", "the key holds a character that cannot be sent", { fix: "Copy it again." });
  }
  const [{ OpenAI }, undici] = await Promise.all([import("openai"), import("undici")]);
  const Agent = isLocal ? undici.Agent : undici.EnvHttpProxyAgent;
  const dispatcher = dispatchers.get(isLocal) ?? new Agent({ headersTimeout: 0, bodyTimeout: 0 });
  dispatchers.set(isLocal, dispatcher);
  // Read here, as the client loses the message of an error that is not shaped like OpenAI's.
  let refusal: Refusal | undefined;
  const fetch = async (url: unknown, init?: RequestInit): Promise<Response> => {
    const reply = await undici.fetch(String(url), {
      method: init?.method,
      body: init?.body as string | undefined,
      // The client's own headers come from the environment, and are not meant for every provider.
      headers: [["content-type", "application/json"], ["user-agent", "gptserve"], ...given],
      redirect: "manual",
      dispatcher,
      signal,
    });
    if (!reply.ok) refusal = new Refusal(reply.status, await reply.clone().text(), reply.headers as Headers);
    return reply as unknown as Response;
  };
  const client = new OpenAI({
    apiKey: "unused",
    baseURL: endpoint.baseUrl,
    maxRetries: 0,
    timeout: LONGEST_TIMER,
    fetch,
  });
  const version = endpoint.azure?.version;
  const query = version && !path.startsWith("/v1/") ? { "api-version": version } : undefined;
  return client
    .request({ method: body ? "post" : "get", path, query, body, signal })
    .asResponse()
    .catch((error: unknown) => Promise.reject(refusal ?? error));
}
