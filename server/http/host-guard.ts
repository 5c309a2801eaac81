import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import type { RequestHandler } from "express";
import { isLoopback, shorten } from "../base/index.js";
import type { Refuse } from "./refuse.js";

export interface Exposure {
  /** The address that we listen on. */
  readonly host: string;
  /** Asked for each request, as a tunnel's URL is known only once we listen. */
  readonly publicUrl: () => string | undefined;
  /** Origins of other web pages that may call us. */
  readonly allowOrigin?: readonly string[];
}

const CHATGPT_ORIGINS = ["https://chatgpt.com", "https://chat.openai.com"];

function hostnameOf(authority: string): string {
  return /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/i.exec(authority.trim())?.[1]?.toLowerCase() ?? "";
}

function forwardedHosts(headers: IncomingHttpHeaders): string[] {
  const standard = [...(headers.forwarded ?? "").matchAll(/(?:^|[;,\s])host="?([^";,]*)/gi)].map(
    (match) => match[1] ?? "",
  );
  const custom = [headers["x-forwarded-host"], headers["x-original-host"]].flatMap(
    (value) => value?.toString().split(",") ?? [],
  );
  return [...standard, ...custom];
}

/**
 * Keeps out web pages, rebound DNS names and tunnels that the owner did not declare, and answers CORS for the rest.
 * With `anyOrigin` it checks only the host, and leaves CORS to the route.
 */
export function hostGuard({ host, publicUrl }: Exposure, refuse: Refuse, { anyOrigin = false } = {}): RequestHandler {
  let own: URL | undefined;
  const isOurs = (authority: string): boolean => {
    const name = hostnameOf(authority);
    if (isLoopback(name) || name === own?.hostname) return true;
    // Listening beyond loopback, we may be reached under any of our addresses; only a name can be rebound.
    return !isLoopback(host) && (name === host.toLowerCase() || isIP(name.replace(/^\[|\]$/g, "")) !== 0);
  };
  const mayEmbed = (origin: string): boolean =>
    isLoopback(hostnameOf(/^https?:\/\/(.*)$/.exec(origin)?.[1] ?? "")) ||
    (own !== undefined && (origin === own.origin || CHATGPT_ORIGINS.includes(origin)));
  return (request, response, next) => {
    const { headers } = request;
    const url = own ? undefined : publicUrl();
    if (url) own = new URL(url);
    const origin = anyOrigin ? undefined : headers.origin;
    const foreign = [headers.host ?? "", ...forwardedHosts(headers)].find((authority) => !isOurs(authority));
    if (foreign !== undefined || (origin !== undefined && !mayEmbed(origin))) {
      const what = foreign === undefined ? `origin "${shorten(origin ?? "", 100)}"` : `host "${shorten(foreign, 100)}"`;
      const reason = `The ${what} is not allowed. If this server is meant to be reached that way, start it with --public-url set to that URL.`;
      return refuse(request, response, { status: 403, reason });
    }
    if (origin === undefined) return next();
    response.set({
      "access-control-allow-origin": origin,
      "access-control-expose-headers": "Mcp-Session-Id, WWW-Authenticate, Retry-After",
      vary: "Origin",
    });
    if (request.method !== "OPTIONS") return next();
    response.set({
      "access-control-allow-methods": "GET, POST, DELETE",
      "access-control-allow-headers": headers["access-control-request-headers"] ?? "content-type",
      "access-control-max-age": "600",
    });
    response.status(204).end();
  };
}
