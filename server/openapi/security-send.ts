import { GptserveError, type HttpOptions, type HttpReply, type HttpRequest, sendHttp } from "../base/index.js";
import type { Credentials } from "./security-credentials.js";
import { encodeStrictly } from "./styles.js";

const MAX_REDIRECTS = 10;
/** Hiding anything shorter would garble ordinary replies. */
const MIN_SECRET = 4;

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
    if (!location || ![301, 302, 303, 307, 308].includes(reply.status)) return reply;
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

function scrubber(secrets: readonly string[]): (text: string) => string {
  const forms = secrets
    .filter((secret) => secret.length >= MIN_SECRET)
    .flatMap((secret) => {
      const bytes = Buffer.from(secret);
      const json = JSON.stringify(bytes.toString("latin1")).slice(1, -1);
      const encoded = [
        encodeStrictly(secret),
        encodeURIComponent(secret),
        `${new URLSearchParams({ "": secret })}`.slice(1),
      ];
      // Inside longer base64, a secret starts at any of three offsets, and shares its first and last characters.
      const inner = [0, 1, 2].map((shift) =>
        Buffer.concat([Buffer.alloc(shift), bytes])
          .toString("base64")
          .slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3)),
      );
      return [
        ...[secret, bytes.toString("latin1"), json, json.replaceAll("/", "\\/"), bytes.toString("base64")],
        ...encoded.flatMap((form) => [form, form.replace(/%../g, (code) => code.toLowerCase())]),
        ...inner.flatMap((form) => [form, form.replaceAll("+", "-").replaceAll("/", "_")]),
      ];
    });
  const longestFirst = [...new Set(forms)].sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((rest, form) => rest.replaceAll(form, "[hidden]"), text);
}
