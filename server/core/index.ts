export { accessTo, type Challenge, mayUse, scopesOf } from "./access.js";
export { createApp, servesHttp } from "./app.js";
export { type Middleware, onRequests } from "./call.js";
export { callTool } from "./call-tool.js";
export { callerFor, ownerOf } from "./callers.js";
export { titleOf } from "./definition.js";
export { elicitByError, takesUrls } from "./elicitation.js";
export type { App, Feature, Load, Mode, Parts } from "./feature.js";
export { createGate, type Gate, type Identity, SHARED_USER } from "./gate.js";
export { type GivenValue, IDENTITY_KEYS, isIdentityKey, readGiven } from "./identity/given.js";
export { loadIcon } from "./identity/icon.js";
export { resolveIdentity } from "./identity/resolve.js";
export type { AppIdentity, Icon } from "./identity/types.js";
export { loadOptionsOf } from "./load-options.js";
export { pipelineOf, resultOfFailure } from "./pipeline.js";
export { Questions } from "./questions.js";
export type { CallParams, RequestContext } from "./request.js";
export { complete, getPrompt, listPrompts, listResources, listTemplates, readResource } from "./resources.js";
export { replyMeta, toCallResult } from "./results.js";
export type { CallerRoute, OpenRoute, Refusal, Route, Verdict } from "./route.js";
export { errorMessage, INVALID_PARAMS, INVALID_REQUEST, PARSE_ERROR, RpcError, SERVER_ERROR } from "./rpc.js";
export { lacksModel } from "./selection.js";
export type {
  Access,
  CallResult,
  Catalog,
  CatalogDraft,
  Contents,
  Prompt,
  ResourceContext,
  ResourceProvider,
  ServedTool,
  Template,
  ToolDefinition,
} from "./served.js";
export { createAppModels, createVault, privatePaths } from "./services.js";
export { type ConfigFile, findConfigFile, readConfigFile } from "./settings/config-file.js";
export type { CoreSettings } from "./settings/settings.js";
export { banner, type Endpoints } from "./terminal/banner.js";
export { Keyboard } from "./terminal/keyboard.js";
export { logProblems, printProblems } from "./terminal/problems.js";
export { runUntilStopped } from "./terminal/stop.js";
export { printTable } from "./terminal/table.js";
export { Watcher } from "./watch.js";
