import { parseOverrides, type Vault } from "../credentials/index.js";
import { createModels, type Models } from "../model/index.js";
import { createRuntime, type Runtime, type RuntimeOptions } from "../runtime/index.js";
import { Store } from "../store/index.js";
import { providerLoader } from "./provider-loader.js";
import type { Settings } from "./settings.js";
import { createVault } from "./vault.js";

/** What differs between serving strangers and running for the owner. */
export interface RuntimeUse
  extends Pick<RuntimeOptions, "models" | "log" | "cacheReplies" | "operator" | "links" | "variables"> {
  readonly trusted: boolean;
  /** Default: one on a store of its own. */
  readonly vault?: Vault;
  /** Where `knowledge` keeps datasets. Default: one that is opened for each command. */
  readonly store?: Store;
}

/** `given` is from flags, and wins over the environment. */
export function createAppModels(settings: Settings, given: { apiKey?: string; baseUrl?: string } = {}): Models {
  const OPENAI_API_KEY = given.apiKey ?? process.env.OPENAI_API_KEY;
  const OPENAI_BASE_URL = given.baseUrl ?? process.env.OPENAI_BASE_URL;
  return createModels({ ...process.env, OPENAI_API_KEY, OPENAI_BASE_URL }, settings);
}

export function createAppRuntime(settings: Settings, { trusted, store: shared, ...use }: RuntimeUse): Runtime {
  const { passEnv, allowExec, allowPrivateNetwork, dataDir, cacheDir } = settings;
  const policy = {
    trusted,
    passEnv,
    allowExec,
    allowPrivateNetwork,
    databaseUrl: settings.databaseUrl,
    // Under OAuth, --workspace holds every user's own.
    privateDirs: [
      dataDir,
      cacheDir,
      settings.configFile,
      settings.auth === "oauth" ? settings.workspace : undefined,
    ].filter((path) => path !== undefined),
  };
  return createRuntime({
    ...use,
    vault: use.vault ?? createVault(settings, new Store(settings)),
    overrides: parseOverrides([process.env.GPTSCRIPT_CREDENTIAL_OVERRIDE ?? "", ...settings.credentialOverride]),
    async knowledge(request, call) {
      const { performRelayed } = await import("./knowledge-orders.js");
      const store = shared ?? new Store(settings);
      return performRelayed(request, { ...call, settings, store }).finally(() => shared ?? store.close());
    },
    loadTool: providerLoader(settings),
    limits: settings,
    policy,
    cacheDir,
    defaultModel: use.models.defaultModel,
  });
}
