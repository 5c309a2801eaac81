import { Vault } from "../credentials/index.js";
import type { Store } from "../store/index.js";
import type { Settings } from "./settings.js";

export function createVault({ dataDir, credentialContext, credentialStore }: Settings, store: Store): Vault {
  const helper = credentialStore ?? process.env.GPTSCRIPT_CREDENTIAL_STORE;
  return new Vault(store, { dataDir, contexts: credentialContext, helper });
}
