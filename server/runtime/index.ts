export { checkArguments } from "./arguments.js";
export { withinBudget } from "./budget.js";
export { isVariableName } from "./credentials/vault/credential.js";
export { readGptscriptConfig } from "./credentials/vault/import.js";
export { InputNeeded, LINK_PATH, type Link, SecretLinks } from "./credentials/vault/links.js";
export { finishFlow, startFlow } from "./credentials/vault/links-oauth.js";
export { parseOverrides } from "./credentials/vault/overrides.js";
export { EVERYONE, type Holder, OWNER, Vault } from "./credentials/vault/vault.js";
export { shadowedParameters } from "./environment.js";
export { callSchema, offeredFunctions, TEXT_PARAMETER } from "./functions.js";
export { withImages } from "./images.js";
export type { Journal, Outcome, Step } from "./journal.js";
export { listMcpTools } from "./mcp-clients.js";
export { type PromptRelay, servePrompts } from "./prompt-relay.js";
export type { RelayCall, RelayHandler } from "./relay.js";
export { createRuntime, type Runtime } from "./runtime.js";
export { checkSchema, describeErrors, validatorFor } from "./schemas.js";
export type {
  Caller,
  ChatState,
  Operator,
  Question,
  RunEvent,
  RunRequest,
  RuntimeOptions,
  ToolResult,
} from "./types.js";
