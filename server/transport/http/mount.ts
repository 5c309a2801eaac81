import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { type Request, type RequestHandler, type Response, Router } from "express";
import { isLoopback } from "../../base/index.js";
import { type App, type CoreSettings, errorMessage, SERVER_ERROR } from "../../core/index.js";
import type { listen } from "./listen.js";
import { routesOf } from "./own-routes.js";

/** A router stops at the first error, so this one says that a route was found. */
const OURS = new Error("ours");

/** `/mcp/status` is not ours: a secret link is longer. */
const shortSecretsPass: RequestHandler = ({ params: { secret } }, _response, next) =>
  next(secret === undefined || /^[\w-]{32,}$/.test(String(secret)) ? undefined : "route");

/** Takes the place of a listener, for routes that are served by someone else's Express app. */
export class Mount {
  readonly #settings: CoreSettings;
  readonly #own = Router({ caseSensitive: true });
  readonly #open = new Set<ServerResponse>();
  #routes: RequestListener | undefined;
  #origin: string | undefined;

  constructor(app: App) {
    this.#settings = app.settings;
    for (const { method, path, access, mounted } of routesOf(app)) {
      if (mounted === false) continue;
      const claim: RequestHandler = (request, _response, next) =>
        next(!mounted || mounted.test(request.url) ? OURS : undefined);
      if (method === "use") this.#own.use(path, claim);
      else this.#own.all(access === "caller" ? `${path}{/:secret}` : path, shortSecretsPass, claim);
    }
  }

  /** Whether the request is for one of our routes. The app that mounts us keeps all others. */
  owns({ method, url }: IncomingMessage): Promise<boolean> {
    // A stand-in, since a router changes the request that it is given.
    const probe = { method, url } as Request;
    return new Promise((resolve) => this.#own(probe, {} as Response, (found?: unknown) => resolve(found === OURS)));
  }

  readonly bind: typeof listen = async (routes) => {
    this.#routes = routes;
    const origin = (): string => this.#origin ?? "http://127.0.0.1";
    return {
      get origin() {
        return origin();
      },
      drain: async (seconds) => {
        this.#routes = undefined;
        for (const deadline = Date.now() + seconds * 1000; this.#open.size > 0 && Date.now() < deadline; )
          await sleep(10);
      },
      close: () => {
        for (const response of this.#open) response.destroy();
      },
    };
  };

  handle(request: IncomingMessage & { baseUrl?: string }, response: ServerResponse): void {
    const { auth, host } = this.#settings;
    const { remoteAddress = "", localAddress = "", localPort } = request.socket;
    if (!this.#routes) refuse(response, 503, "This server is closed.");
    // The app may listen on every address, although our settings took it for a local one that needs no sign-in.
    else if (auth === "none" && isLoopback(host) && !isLoopback(remoteAddress.replace(/^::ffff:/, ""))) {
      refuse(response, 403, "Only this machine may call. To let others in, set publicUrl or auth.");
    } else {
      this.#origin ??= `http://${localAddress === "::1" ? "[::1]" : "127.0.0.1"}:${localPort}${request.baseUrl ?? ""}`;
      this.#open.add(response.once("close", () => this.#open.delete(response)));
      this.#routes(request, response);
    }
  }
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response
    .writeHead(status, { "content-type": "application/json" })
    .end(JSON.stringify(errorMessage(SERVER_ERROR, reason)));
}
