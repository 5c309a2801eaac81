import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";

export interface ProxiedRequest {
  method: string;
  path: string;
  hasSkipHeader: boolean;
  wasWarned: boolean;
}

/**
 * A loopback proxy that acts as ngrok's free plan does: a browser's GET without `ngrok-skip-browser-warning` gets a
 * page with status 200 and no CORS headers, and all else, preflights too, is forwarded.
 */
export async function warningPageProxy() {
  const state = { target: "", warns: true, requests: [] as ProxiedRequest[] };
  const server = createServer((incoming, outgoing) => {
    const { method = "", url: path = "", headers } = incoming;
    const hasSkipHeader = "ngrok-skip-browser-warning" in headers;
    const isBrowser = /^Mozilla\//.test(headers["user-agent"] ?? "");
    const wasWarned = state.warns && method === "GET" && isBrowser && !hasSkipHeader;
    state.requests.push({ method, path, hasSkipHeader, wasWarned });
    if (wasWarned) {
      outgoing.writeHead(200, { "content-type": "text/html", "ngrok-error-code": "ERR_NGROK_6024" });
      return void outgoing.end("<!doctype html><title>Warning</title><p>You are about to visit a tunnel.</p>");
    }
    const forwarded = request(state.target, { path, method, headers }, (answer) => {
      outgoing.writeHead(answer.statusCode as number, answer.headers).flushHeaders();
      answer.on("error", () => outgoing.destroy()).pipe(outgoing);
    });
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
    outgoing.once("close", () => outgoing.writableFinished || forwarded.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(state, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  });
}
