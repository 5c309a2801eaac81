import { challengeOf } from "../auth/index.js";
import { SecretLinks } from "../credentials/index.js";
import { type Catalog, type Challenge, McpService, type ServiceParts } from "../mcp/index.js";
import type { RunFiles, Runs } from "../runs/index.js";
import type { Runtime } from "../runtime/index.js";
import { Store } from "../store/index.js";
import { createRunFiles, createRuns } from "./runs.js";
import { createAppModels, createAppRuntime } from "./runtime.js";
import type { Settings } from "./settings.js";
import { createVault } from "./vault.js";

export interface AppService {
  readonly store: Store;
  readonly links: SecretLinks;
  readonly runtime: Runtime;
  readonly runs: Runs;
  readonly files: RunFiles;
  readonly service: McpService;
}

/** What carries out calls, in a server and in a worker alike. */
export function createService(
  catalog: Catalog,
  settings: Settings,
  { log, baseUrl, onTrace, onCall }: Pick<ServiceParts, "log" | "baseUrl" | "onTrace" | "onCall">,
): AppService {
  const store = new Store(settings);
  const vault = createVault(settings, store);
  const models = createAppModels(settings);
  const links = new SecretLinks(store, vault, settings, baseUrl);
  const runtime = createAppRuntime(settings, { trusted: false, cacheReplies: false, models, log, vault, links, store });
  const challenge: Challenge | undefined =
    settings.auth === "oauth" ? (details) => challengeOf(baseUrl(), details) : undefined;
  const { files, keeper } = createRunFiles(settings, store, log);
  const runs: Runs = createRuns(settings, {
    hooks: keeper,
    store,
    log,
    perform: (request, controls) => service.perform(request, controls),
  });
  const service = new McpService({
    runs,
    files,
    keeper,
    challenge,
    catalog,
    runtime,
    store,
    links,
    limits: settings,
    log,
    onTrace,
    onCall,
    baseUrl,
  });
  return { store, links, runtime, runs, files, service };
}
