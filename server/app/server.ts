import { challengeOf, type Identity, SHARED_USER } from "../auth/index.js";
import type { Logger } from "../base/index.js";
import { SecretLinks } from "../credentials/index.js";
import {
  createRoutes,
  listen,
  openTunnel,
  type Playground,
  RateLimits,
  SseTransport,
  secretPages,
  type Tunnel,
} from "../http/index.js";
import { type Catalog, type Challenge, createEndpoint, createSseAdapter, McpService } from "../mcp/index.js";
import type { Runs } from "../runs/index.js";
import type { Caller, Runtime } from "../runtime/index.js";
import { Store, sharedCounters } from "../store/index.js";
import { callerFor } from "./callers.js";
import { createRuns } from "./runs.js";
import { createAppModels, createAppRuntime } from "./runtime.js";
import type { Settings } from "./settings.js";
import { createSignIn } from "./sign-in.js";
import { createVault } from "./vault.js";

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
  const { host, port } = settings;
  let tunnel: Tunnel | undefined;
  const publicUrl = (): string | undefined => tunnel?.url ?? settings.publicUrl;
  const store = new Store(settings);
  const vault = createVault(settings, store);
  const models = createAppModels(settings);
  const baseUrl = (): string => publicUrl() ?? listener.origin;
  const links = new SecretLinks(store, vault, settings, baseUrl);
  const runtime = createAppRuntime(settings, { trusted: false, cacheReplies: false, models, log, vault, links });
  const onTrace = playground?.trace.bind(playground);
  const challenge: Challenge | undefined =
    settings.auth === "oauth" ? (details) => challengeOf(baseUrl(), details) : undefined;
  const runs: Runs = createRuns(settings, {
    store,
    log,
    perform: (request, controls) => service.perform(request, controls),
  });
  const service = new McpService({
    runs,
    challenge,
    catalog,
    runtime,
    store,
    links,
    limits: settings,
    log,
    onTrace,
    baseUrl,
  });
  const scopes = (): string[] => service.scopes();
  const { gate, routers } = await createSignIn(settings, { store, log, baseUrl, scopes });
  const endpoint = createEndpoint(service);
  const sse = new SseTransport(createSseAdapter(service), settings);
  // Under OAuth the shared user is the owner in the playground, who may call everything.
  const isOwner = ({ user }: Identity): boolean => settings.auth === "oauth" && user === SHARED_USER;
  const callerOf = (identity: Identity): Caller =>
    callerFor(isOwner(identity) ? { ...identity, signedIn: true, scopes: scopes() } : identity, settings);
  const publicFolders = (key: string): string | undefined => service.publicFolder(key);
  const listener = await listen(
    createRoutes({
      host,
      publicUrl,
      gate,
      routers: [...routers, secretPages(links, settings)],
      endpoint,
      sse,
      rates: new RateLimits(settings, store.isShared ? sharedCounters(store, 60) : undefined),
      isReady: () => !settings.tunnel || tunnel !== undefined,
      callerOf,
      playground,
      publicFolders,
      limits: settings,
      log,
    }),
    host,
    port,
  );
  const close = async (): Promise<void> => {
    sse.drain();
    await Promise.all([listener.drain(settings.shutdownTimeout), runs.close()]);
    await Promise.all([endpoint.close(), sse.close()]);
    await runtime.close();
    // The calls that were just cancelled are still sending their answers.
    await listener.drain(0.2);
    await tunnel?.close();
    listener.close();
    await store.close();
  };
  try {
    if (settings.tunnel) tunnel = await openTunnel(listener.origin, settings);
    await runs.startWorking();
  } catch (error) {
    await close();
    throw error;
  }
  return {
    localUrl: `${listener.origin}/mcp${gate.pathSuffix}`,
    connectorUrl: publicUrl() && `${publicUrl()}/mcp${gate.pathSuffix}`,
    replaceCatalog: (next) => service.replaceCatalog(next),
    restartDaemons: runtime.restartDaemons,
    close,
  };
}
