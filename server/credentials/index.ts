export { type Credential, isVariableName, readCredential, type StoredCredential } from "./credential.js";
export { readGptscriptConfig } from "./import.js";
export { type Overrides, parseOverrides } from "./overrides.js";
export { EVERYONE, type Holder, OWNER, Vault, type VaultOptions } from "./vault.js";
