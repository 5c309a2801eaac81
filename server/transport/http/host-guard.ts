import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { isLoopback, shorten } from "../../base/index.js";
import type { Refuse } from "./refuse.js";

export interface Exposure {
  /** The address that we listen on. */
  readonly host: string;
  /** Asked for each request, as a tunnel's URL is known only once we listen. */
  readonly publicUrl: () => string | undefined;
  /** Origins of other web pages that may call us, as browsers write them. `*.` stands for any subdomain. */
  readonly allowOrigin?: readonly string[];
}

/** Admitted only with a public URL: a server that stays on this machine is none of their business. */
const CHAT_HOST_ORIGINS = [
  "https://chatgpt.com",
  "https://chat.openai.com",
  "https://claude.ai",
  "https://claude.com",
  // Claude's sandboxes for widgets.
  "https://*.claudemcpcontent.com",
];

function isAmong(patterns: readonly string[], origin: string): boolean {
  return patterns.some((pattern) => {
    const [scheme = "", parent] = pattern.split("*");
    if (parent === undefined) return origin === pattern;
    const subdomain = origin.slice(scheme.length, -parent.length);
    return origin === scheme + subdomain + parent && /^[\w.-]+$/.test(subdomain);
  });
}

function hostnameOf(authority: string): string {
  return /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/i.exec(authority.trim())?.[1]?.toLowerCase() ?? "";
}

/** The hosts that a request names: its own, and those that proxies say it was sent to. */
function hostsOf(headers: IncomingHttpHeaders): string[] {
  const hosts = [headers.host ?? ""];
  for (const [, host = ""] of headers.forwarded?.matchAll(/(?:^|[;,\s])host="?([^";,]*)/gi) ?? []) hosts.push(host);
  for (const value of [headers["x-forwarded-host"], headers["x-original-host"]]) {
    if (value !== undefined) hosts.push(...value.toString().split(","));
  }
  return hosts;
}

/**
 * Keeps out web pages, rebound DNS names and tunnels that the owner did not declare, and answers CORS for the rest.
 * With `anyOrigin` it checks only the host, and leaves CORS to the route.
 */
export function hostGuard(
  { host, publicUrl, allowOrigin = [] }: Exposure,
  refuse: Refuse,
  { anyOrigin = false } = {},
): (request: IncomingMessage, response: ServerResponse, next: () => void) => void {
  let own: URL | undefined;
  let parsed: string | undefined;
  const isOurs = (authority: string): boolean => {
    const name = hostnameOf(authority);
    if (isLoopback(name) || name === own?.hostname) return true;
    // Listening beyond loopback, we may be reached under any of our addresses; only a name can be rebound.
    return !isLoopback(host) && (name === host.toLowerCase() || isIP(name.replace(/^\[|\]$/g, "")) !== 0);
  };
  const mayEmbed = (origin: string): boolean =>
    isLoopback(hostnameOf(/^https?:\/\/(.*)$/.exec(origin)?.[1] ?? "")) ||
    isAmong(allowOrigin, origin) ||
    (own !== undefined && (origin === own.origin || isAmong(CHAT_HOST_ORIGINS, origin)));
  return (request, response, next) => {
    const { headers } = request;
    const url = publicUrl();
    // A tunnel may come back under another name.
    if (url && url !== parsed) [own, parsed] = [new URL(url), url];
    const origin = anyOrigin ? undefined : headers.origin;
    const foreign = hostsOf(headers).find((authority) => !isOurs(authority));
    if (foreign !== undefined) {
      const reason = `The host "${shorten(foreign, 100)}" is not allowed. If this server is meant to be reached that way, start it with --public-url set to that URL.`;
      return refuse(request, response, { status: 403, reason });
    }
    if (origin !== undefined && !mayEmbed(origin)) {
      const reason = `The origin "${shorten(origin, 100)}" is not allowed. To let a web page call this server, name its origin with --allow-origin. If it is this server's own address, set --public-url.`;
      return refuse(request, response, { status: 403, reason });
    }
    if (origin === undefined) return next();
    response
      .appendHeader("vary", "Origin")
      .setHeader("access-control-allow-origin", origin)
      .setHeader(
        "access-control-expose-headers",
        "Mcp-Session-Id, MCP-Protocol-Version, WWW-Authenticate, Retry-After",
      );
    if (request.method !== "OPTIONS") return next();
    response
      .setHeader("access-control-allow-methods", "GET, POST, DELETE")
      .setHeader("access-control-allow-headers", headers["access-control-request-headers"] ?? "content-type")
      .setHeader("access-control-max-age", "600");
    // Some browsers ask this before a public page may call a local address.
    if (headers["access-control-request-private-network"])
      response.setHeader("access-control-allow-private-network", "true");
    response.writeHead(204).end();
  };
}
