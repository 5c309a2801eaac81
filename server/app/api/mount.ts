import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { isLoopback } from "../../base/index.js";
import type { listen } from "../../http/index.js";
import { errorMessage, SERVER_ERROR } from "../../mcp/index.js";
import type { Settings } from "../settings.js";
import { isSignInPath } from "./own-paths.js";

/** Takes the place of a listener, for routes that are served by someone else's Express app. */
export class Mount {
  readonly #settings: Settings;
  readonly #open = new Set<ServerResponse>();
  #routes: RequestListener | undefined;
  #origin: string | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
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

  handle(request: IncomingMessage & { baseUrl?: string }, response: ServerResponse, next: () => void): void {
    const { auth, host } = this.#settings;
    const { remoteAddress = "", localAddress = "", localPort } = request.socket;
    if (auth !== "oauth" && isSignInPath(request.url ?? "")) next();
    else if (!this.#routes) refuse(response, 503, "This server is closed.");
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
