import { createGate, type Identity } from "../auth/index.js";
import type { Logger } from "../base/index.js";
import { createRoutes, listen, type Playground } from "../http/index.js";
import { type Catalog, createEndpoint, McpService } from "../mcp/index.js";
import type { Caller, Runtime } from "../runtime/index.js";
import { Store } from "../store/index.js";
import { callerFor } from "./callers.js";
import { createAppModels, createAppRuntime } from "./runtime.js";
import type { Settings } from "./settings.js";

export interface RunningServer {
  /** The endpoint on this machine. */
  readonly localUrl: string;
  /** The endpoint to give to ChatGPT, once there is a public URL. */
  readonly connectorUrl: string | undefined;
  replaceCatalog(catalog: Catalog): void;
  readonly restartDaemons: Runtime["restartDaemons"];
  /** Lets calls finish for a moment, cancels the rest, and ends every process that tools started. */
  close(): Promise<void>;
}

export async function startServer(
  catalog: Catalog,
  settings: Settings,
  log: Logger,
  playground?: Playground,
): Promise<RunningServer> {
  const { host, port, publicUrl, dataDir } = settings;
  const store = new Store({ dataDir });
  const models = createAppModels(settings);
  const runtime = createAppRuntime(settings, { trusted: false, cacheReplies: false, models, log });
  const gate = await createGate(settings.auth, store);
  const onTrace = playground?.trace.bind(playground);
  const baseUrl = (): string => publicUrl ?? listener.origin;
  const service = new McpService({ catalog, runtime, store, limits: settings, log, onTrace, baseUrl });
  const endpoint = createEndpoint(service);
  const callerOf = (identity: Identity): Caller => callerFor(identity, settings);
  const publicFolders = (key: string): string | undefined => service.publicFolder(key);
  const listener = await listen(
    createRoutes({ host, publicUrl, gate, endpoint, callerOf, playground, publicFolders, limits: settings, log }),
    host,
    port,
  );
  return {
    localUrl: `${listener.origin}/mcp${gate.pathSuffix}`,
    connectorUrl: publicUrl && `${publicUrl}/mcp${gate.pathSuffix}`,
    replaceCatalog: (next) => service.replaceCatalog(next),
    restartDaemons: runtime.restartDaemons,
    async close() {
      await listener.drain(settings.shutdownTimeout);
      await endpoint.close();
      await runtime.close();
      // The calls that were just cancelled are still sending their answers.
      await listener.drain(0.2);
      listener.close();
      await store.close();
    },
  };
}
