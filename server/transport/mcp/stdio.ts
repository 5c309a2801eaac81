import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { shorten } from "../../base/index.js";
import type { App } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { createSdkServer } from "./modern-server.js";
import { Subscriptions } from "./subscriptions.js";

export function connectStdio(app: App, caller: Caller): () => Promise<void> {
  const handle = serveStdio(
    ({ era }) => {
      const server = createSdkServer(app, caller, era);
      const subscriptions = new Subscriptions(app, (note) => server.notification(note), era === "modern");
      server.onclose = subscriptions.end;
      if (era === "legacy") {
        server.setRequestHandler("resources/subscribe", ({ params }) => subscriptions.add(params.uri));
        server.setRequestHandler("resources/unsubscribe", ({ params }) => subscriptions.remove(params.uri));
      }
      return server;
    },
    { onerror: (error) => app.log.warn(`refused: ${shorten(error.message, 300)}`) },
  );
  return () => handle.close();
}
