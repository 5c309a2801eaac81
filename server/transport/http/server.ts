import { type App, createGate, type Endpoints } from "../../core/index.js";
import { createEndpoint } from "../mcp/index.js";
import { listen } from "./listen.js";
import { withRequestIds } from "./request-ids.js";
import { createRoutes } from "./routes.js";
import { storeCheck } from "./store-check.js";

/** Serves a loaded app over HTTP, and starts its features. On failure the app is closed. */
export async function serveHttp(app: App, bind: typeof listen = listen): Promise<Endpoints> {
  const { settings, store, log, parts } = app;
  try {
    // A wrong URL should stop the start, and not fail each call.
    if (store.isShared) await store.database();
    const gate = parts.find((part) => part.gate)?.gate ?? (await createGate(settings.auth, store));
    const listener = await bind(withRequestIds(createRoutes(app, gate), log), settings.host, settings.port);
    parts.push({
      localUrl: () => listener.origin,
      whyNotReady: storeCheck(store, log),
      drain: () => listener.drain(settings.shutdownTimeout),
      async close() {
        await app.shared(createEndpoint).close();
        await app.runtime.close();
        // The calls that were just cancelled are still sending their answers.
        await listener.drain(0.2);
        listener.close();
      },
    });
    await app.start();
    const [path, publicUrl] = [`/mcp${gate.pathSuffix}`, app.publicUrl()];
    return { localUrl: listener.origin + path, connectorUrl: publicUrl && publicUrl + path };
  } catch (error) {
    await app.close();
    throw error;
  }
}
