import type { IncomingMessage } from "node:http";
import { isLoopback } from "../../base/index.js";
import type { Refusal } from "../../core/index.js";

const PROXY_HEADER =
  /^(?:forwarded|via|x-forwarded-.*|x-real-ip|x-original-.*|cf-connecting-ip|true-client-ip|ngrok-.*|tailscale-.*)$/;

/** A tunnel's requests come from loopback too, but name another host or carry a proxy's headers. */
export function isDirectLoopback({ socket, headers }: IncomingMessage): boolean {
  return (
    isLoopback(socket.remoteAddress ?? "") &&
    isLoopback((headers.host ?? "").replace(/:\d+$/, "")) &&
    !Object.keys(headers).some((name) => PROXY_HEADER.test(name))
  );
}

/** For what only the owner may use, without signing in. Other local pages are kept out as well. */
export function notOwner(request: IncomingMessage): Refusal | undefined {
  const { origin, host } = request.headers;
  if (isDirectLoopback(request) && (origin === undefined || origin === `http://${host}`)) return undefined;
  return { status: 403, reason: "This page answers only direct requests from the server's own machine." };
}
