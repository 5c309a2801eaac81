import type { Logger } from "../base/index.js";
import type { Catalog } from "../mcp/index.js";
import { startServer } from "./server.js";
import type { Settings } from "./settings.js";

interface StdioServer {
  readonly greeting: string;
  /** Settles, with the reason, when the client has gone. */
  readonly ended: Promise<string>;
  close(): Promise<void>;
}

/** Serves standard input and output, beside an HTTP server for secret links and files. */
export async function startStdio(catalog: Catalog, settings: Settings, log: Logger): Promise<StdioServer> {
  const server = await startServer(catalog, settings, log);
  const ended = new Promise<string>((resolve) => {
    for (const event of ["end", "close"]) process.stdin.once(event, () => resolve("the end of input"));
    process.stdout.on("error", () => resolve("a closed output"));
  });
  const detach = await server.attachStdio();
  return {
    greeting: `Serving on standard input and output. Links and files are at ${new URL(server.localUrl).origin}.`,
    ended,
    async close() {
      await detach();
      await server.close();
    },
  };
}
