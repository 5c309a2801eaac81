export type { Finding } from "./check/finding.js";
export { createKnowledge } from "./knowledge.js";
export type { Order, OrderEvent } from "./knowledge-orders.js";
export {
  checkApp,
  checkServer,
  loadApp,
  performOrder,
  startDevServer,
  startKnowledgeServer,
  startServer,
  startStdio,
  startWorker,
  writeToolTypes,
} from "./lazy.js";
export { loadOptionsOf } from "./load-options.js";
export { createAppModels, createAppRuntime } from "./runtime.js";
export type { RunningServer } from "./server.js";
export { SETTINGS, type SettingName } from "./setting-table.js";
export { resolveSettings, type Settings, variableOf } from "./settings.js";
export { createVault } from "./vault.js";
