import { createModels, type Models } from "../model/index.js";
import { parseOverrides, type RuntimeOptions, Vault } from "../runtime/index.js";
import type { Store } from "../store/index.js";
import { providerLoader } from "./provider-loader.js";
import type { CoreSettings } from "./settings/settings.js";

/** `given` is from flags, and wins over the environment. */
export function createAppModels(settings: CoreSettings, given: { apiKey?: string; baseUrl?: string } = {}): Models {
  const OPENAI_API_KEY = given.apiKey ?? process.env.OPENAI_API_KEY;
  const OPENAI_BASE_URL = given.baseUrl ?? process.env.OPENAI_BASE_URL;
  return createModels({ ...process.env, OPENAI_API_KEY, OPENAI_BASE_URL }, settings);
}

export function createVault({ dataDir, credentialContext, credentialStore }: CoreSettings, store: Store): Vault {
  const helper = credentialStore ?? process.env.GPTSCRIPT_CREDENTIAL_STORE;
  return new Vault(store, { dataDir, contexts: credentialContext, helper });
}

/** Our own files and folders, which may lie inside a workspace or a served folder. */
export function privatePaths({ dataDir, cacheDir, configFile }: CoreSettings): string[] {
  return [dataDir, cacheDir, ...(configFile ? [configFile] : [])];
}

/** What the settings decide of a runtime. `trusted`: the owner is the caller. */
export function runtimeOptionsOf(
  settings: CoreSettings,
  trusted: boolean,
): Pick<RuntimeOptions, "policy" | "limits" | "overrides" | "loadTool" | "cacheDir"> {
  const { passEnv, allowExec, allowPrivateNetwork, databaseUrl, cacheDir, auth, workspace } = settings;
  // Under OAuth, --workspace holds every user's own.
  const privateDirs = [...privatePaths(settings), ...(auth === "oauth" && workspace ? [workspace] : [])];
  return {
    policy: { trusted, passEnv, allowExec, allowPrivateNetwork, databaseUrl, privateDirs },
    limits: settings,
    overrides: parseOverrides([process.env.GPTSCRIPT_CREDENTIAL_OVERRIDE ?? "", ...settings.credentialOverride]),
    loadTool: providerLoader(settings),
    cacheDir,
  };
}
