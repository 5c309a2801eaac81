import { type Identity, SHARED_USER } from "../auth/index.js";
import type { Logger } from "../base/index.js";
import {
  brandPages,
  createRoutes,
  listen,
  Metrics,
  openTunnel,
  type Playground,
  RateLimits,
  RunStreams,
  SseTransport,
  secretPages,
  storeCheck,
  type Tunnel,
} from "../http/index.js";
import {
  type AppIdentity,
  type Catalog,
  createEndpoint,
  createSseAdapter,
  serveOnStdio,
  withLibrary,
} from "../mcp/index.js";
import type { Caller, Runtime } from "../runtime/index.js";
import { sharedCounters } from "../store/index.js";
import { callerFor } from "./callers.js";
import { ServedLibrary } from "./knowledge-library.js";
import { createService } from "./service.js";
import type { Settings } from "./settings.js";
import { createSignIn } from "./sign-in.js";

export interface RunningServer {
  /** The endpoint on this machine. */
  readonly localUrl: string;
  /** The endpoint to give to ChatGPT, once there is a public URL. */
  readonly connectorUrl: string | undefined;
  replaceCatalog(catalog: Catalog): void;
  resourceUpdated(uri: string): void;
  /** Serves one more client, on standard input and output, and returns what ends that. */
  attachStdio(): Promise<() => Promise<void>>;
  readonly restartDaemons: Runtime["restartDaemons"];
  /** Lets calls finish for a moment, cancels the rest, and ends every process that tools started. */
  close(): Promise<void>;
}

export async function startServer(
  catalog: Catalog,
  settings: Settings,
  log: Logger,
  playground?: Playground,
  bind: typeof listen = listen,
): Promise<RunningServer> {
  const { host, port } = settings;
  let tunnel: Tunnel | undefined;
  const publicUrl = (): string | undefined => tunnel?.url ?? settings.publicUrl;
  const baseUrl = (): string => publicUrl() ?? listener.origin;
  const isReady = (): boolean => !settings.tunnel || tunnel !== undefined;
  const metrics = new Metrics();
  const onTrace = playground?.trace.bind(playground);
  const { store, links, runtime, runs, files, service } = createService(catalog, settings, {
    log,
    baseUrl,
    onTrace,
    onCall: metrics.onCall,
  });
  // A wrong URL should stop the start, and not fail each call.
  if (store.isShared) await store.database();
  const library = new ServedLibrary(settings, { store, log, baseUrl });
  await library.check();
  const replaceCatalog = (next: Catalog): void => {
    const whole = withLibrary(next, library);
    settings.code?.serves(whole);
    service.replaceCatalog(whole);
  };
  replaceCatalog(catalog);
  const scopes = (): string[] => service.scopes();
  const app = (): AppIdentity => service.app();
  const { gate, routers } = await createSignIn(settings, { store, log, baseUrl, scopes, app });
  const endpoint = createEndpoint(service, settings);
  const sse = new SseTransport(createSseAdapter(service), settings);
  const streams = new RunStreams(runs.table, settings);
  // Under OAuth the shared user is the owner in the playground, who may call everything.
  const isOwner = ({ user }: Identity): boolean => settings.auth === "oauth" && user === SHARED_USER;
  const callerOf = (identity: Identity): Caller =>
    callerFor(isOwner(identity) ? { ...identity, signedIn: true, scopes: scopes() } : identity, settings);
  const publicFolders = (key: string): string | undefined => service.publicFolder(key);
  const listener = await bind(
    createRoutes({
      host,
      publicUrl,
      allowOrigin: settings.allowOrigin,
      gate,
      routers: [brandPages(app), ...routers, secretPages(links, settings)],
      endpoint,
      stateful: settings.stateful,
      sse,
      files,
      originals: library.original,
      streams,
      rates: new RateLimits(settings, store.isShared ? sharedCounters(store, 60) : undefined),
      metrics: { token: settings.metricsToken, render: () => metrics.render(() => runs.table.counts()) },
      isReady,
      readiness: [
        () => (isReady() ? tunnel?.problem : "The tunnel is still opening."),
        storeCheck(async () => (await store.database()).query("SELECT 1"), log),
      ],
      callerOf,
      playground,
      publicFolders,
      limits: settings,
      log,
    }),
    host,
    port,
  );
  const served = { replaceCatalog, resourceUpdated: (uri: string): void => service.resourceUpdated(uri) };
  const unfollow = settings.code && (await import("./api/follow.js")).follow(settings.code, settings, served, log);
  const close = async (): Promise<void> => {
    unfollow?.();
    sse.drain();
    streams.close();
    await Promise.all([listener.drain(settings.shutdownTimeout), runs.close()]);
    await Promise.all([endpoint.close(), sse.close(), library.close()]);
    await runtime.close();
    // The calls that were just cancelled are still sending their answers.
    await listener.drain(0.2);
    await tunnel?.close();
    listener.close();
    await store.close();
  };
  try {
    if (settings.tunnel) tunnel = await openTunnel(listener.origin, settings, log);
    if (settings.worker) await runs.startWorking();
  } catch (error) {
    await close();
    throw error;
  }
  library.start();
  return {
    localUrl: `${listener.origin}/mcp${gate.pathSuffix}`,
    connectorUrl: publicUrl() && `${publicUrl()}/mcp${gate.pathSuffix}`,
    replaceCatalog,
    attachStdio: () => serveOnStdio(service, callerOf({ user: SHARED_USER })),
    resourceUpdated: (uri) => service.resourceUpdated(uri),
    restartDaemons: runtime.restartDaemons,
    close,
  };
}
