import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, GptserveError, messageOf } from "../../base/index.js";

export interface Listener {
  /** Where it answers on this machine. */
  readonly origin: string;
  /** Takes no more connections, and waits up to `seconds` for the requests under way. */
  drain(seconds: number): Promise<void>;
  /** Drops the connections that are left. */
  close(): void;
}

export async function listen(handler: RequestListener, host: string, port: number): Promise<Listener> {
  // Longer than the idle time of common proxies, so that they never reuse a connection as we close it.
  const server = createServer({ keepAliveTimeout: 75_000 }, handler);
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const inUse = codeOf(error) === "EADDRINUSE";
    const reason = inUse
      ? `port ${port} is already in use on ${host}`
      : `cannot listen on ${host}:${port}: ${messageOf(error)}`;
    const fix = inUse ? "Stop the other program, or choose another with --port." : "Check --host and --port.";
    throw new GptserveError("unavailable", reason, { fix, cause: error });
  }
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
  let isOpen = true;
  server.once("close", () => {
    isOpen = false;
  });
  return {
    origin: `http://${name}:${(server.address() as AddressInfo).port}`,
    async drain(seconds) {
      if (server.listening) server.close();
      for (const deadline = Date.now() + seconds * 1000; isOpen && Date.now() < deadline; await sleep(10)) {
        server.closeIdleConnections();
      }
    },
    close: () => server.closeAllConnections(),
  };
}
