export { type Credential, isVariableName, readCredential, type StoredCredential } from "./credential.js";
export { readGptscriptConfig } from "./import.js";
export { InputNeeded, LINK_PATH, type Link, type LinkRequest, SecretLinks } from "./links.js";
export { finishFlow, refreshed, startFlow } from "./links-oauth.js";
export { type Overrides, parseOverrides } from "./overrides.js";
export { EVERYONE, type Holder, OWNER, Vault, type VaultOptions } from "./vault.js";
