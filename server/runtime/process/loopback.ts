import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { hashOf, tryParseJson } from "../../base/index.js";

/** Answers a request whose body is parsed JSON. `signal` aborts when the command hangs up. */
type Handler = (body: unknown, response: ServerResponse, signal: AbortSignal) => Promise<unknown>;

const handlers = new Map<string, Handler>();
let origin: Promise<string> | undefined;

/** Lets commands reach `handler` on a local port, with a bearer token that is good until `close`. */
export async function serveOnLoopback(handler: Handler): Promise<{ url: string; token: string; close(): void }> {
  origin ??= listen();
  const [url, token] = [await origin, randomUUID()];
  const key = hashOf(`Bearer ${token}`);
  handlers.set(key, handler);
  return { url, token, close: () => handlers.delete(key) };
}

async function listen(): Promise<string> {
  const server = createServer((request, response) => answer(request, response).catch(() => response.destroy()));
  await once(server.on("connection", (socket) => socket.unref()).listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.unref().address() as AddressInfo).port}`;
}

async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
  const handler = handlers.get(hashOf(request.headers.authorization ?? ""));
  if (!handler) return response.writeHead(401).end("the token is not that of a tool call that is still running");
  const left = new AbortController();
  response.on("close", () => left.abort());
  return handler(tryParseJson(await text(request)), response, left.signal);
}
