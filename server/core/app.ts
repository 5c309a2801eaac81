import { type Logger, openLog } from "../base/index.js";
import { loadSources } from "../loader/index.js";
import { createRuntime, type RuntimeOptions, SecretLinks } from "../runtime/index.js";
import { Store } from "../store/index.js";
import { buildCatalog } from "./catalog.js";
import type { App, Change, Feature, Load, Mode, Parts } from "./feature.js";
import { loadOptionsOf } from "./load-options.js";
import type { Catalog } from "./served.js";
import { createAppModels, createVault, runtimeOptionsOf } from "./services.js";
import type { CoreSettings } from "./settings/settings.js";

export interface AppOptions {
  readonly mode: Mode;
  readonly log?: Logger;
  /** What `run` takes from its flags and its terminal. */
  readonly runtime?: Partial<Pick<RuntimeOptions, "models" | "cacheReplies" | "operator" | "variables">>;
}

/** Where every command and the API start. Nothing is read before `load`, or opened before `start`. */
export async function createApp<Settings extends CoreSettings>(
  first: Settings,
  features: readonly Feature<Settings>[],
  { mode, log: given, runtime: overrides }: AppOptions,
): Promise<App<Settings>> {
  const log = given ?? (await openLog(first.logFormat));
  const parts: Parts[] = [];
  const services = new Map<unknown, unknown>();
  const watchers = new Set<(change: Change) => void>();
  const store = new Store(first);
  const vault = createVault(first, store);
  const links = new SecretLinks(store, vault, first, () => app.baseUrl());
  let settings = first;
  let models = overrides?.models ?? createAppModels(first);
  let catalog: Catalog | undefined;
  let loading: Promise<unknown> = Promise.resolve();
  const trusted = mode === "run";
  const runtime = createRuntime({
    ...runtimeOptionsOf(first, trusted),
    ...{ log, vault, models, cacheReplies: false, ...overrides },
    links: trusted ? undefined : links,
    shims: () => Object.assign({}, ...parts.map(({ shims }) => shims)),
    modelReplies: () => parts.find(({ modelReplies }) => modelReplies)?.modelReplies,
    relay: async (request, call) => parts.find(({ relay }) => relay)?.relay?.(request, call),
  });

  async function load(next = settings): Promise<Catalog> {
    if (next !== settings) [settings, models] = [next, createAppModels(next)];
    let loadProgram: Load = (options) => loadSources(settings.sources, options);
    for (const part of parts) {
      const inner = loadProgram;
      loadProgram = (options) => part.load?.(options, inner) ?? inner(options);
    }
    catalog = await buildCatalog(app, await loadProgram(loadOptionsOf(settings)));
    for (const list of ["tools", "prompts", "resources"] as const) app.announce({ list });
    return catalog;
  }

  const app: App<Settings> = {
    ...{ mode, log, store, vault, links, runtime, parts },
    get settings() {
      return settings;
    },
    get models() {
      return models;
    },
    get catalog() {
      if (!catalog) throw new Error("The app has no catalog before load().");
      return catalog;
    },
    localUrl: () => parts.findLast((part) => part.localUrl)?.localUrl?.() ?? `http://127.0.0.1:${first.port}`,
    publicUrl: () => first.publicUrl ?? parts.find((part) => part.publicUrl)?.publicUrl?.(),
    baseUrl: () => app.publicUrl() ?? app.localUrl(),
    shared<Value>(make: (app: App<Settings>) => Value): Value {
      if (!services.has(make)) services.set(make, make(app));
      return services.get(make) as Value;
    },
    load(next) {
      // One at a time, so that an older load never lands on a newer one.
      const loaded = loading.then(() => load(next));
      loading = loaded.catch(() => {});
      return loaded;
    },
    watch(watcher) {
      watchers.add(watcher);
      return () => void watchers.delete(watcher);
    },
    announce(change) {
      for (const watcher of watchers) watcher(change);
    },
    async start() {
      for (const part of parts) await part.start?.();
    },
    async close() {
      await Promise.all(parts.map((part) => part.drain?.()));
      for (const part of parts.toReversed()) await part.close?.();
      await runtime.close();
      await store.close();
    },
  };
  const chosen = features.filter((feature) => feature.when?.(first, mode) ?? mode !== "run");
  parts.push(...(await Promise.all(chosen.map((feature) => feature.setup(app)))));
  return app;
}

/** Whether a process in this mode answers HTTP requests. */
export function servesHttp(mode: Mode): boolean {
  return mode === "serve" || mode === "dev";
}
