import type { Problem } from "../base/index.js";
import type { LoadedApp } from "./load-app.js";

// Only serving needs Express, the store and the bundler, and they are slow to load.

export const loadApp: typeof import("./load-app.js").loadApp = async (...args) =>
  (await import("./load-app.js")).loadApp(...args);

export const startServer: typeof import("./server.js").startServer = async (...args) =>
  (await import("./server.js")).startServer(...args);

export const startStdio: typeof import("./stdio.js").startStdio = async (...args) =>
  (await import("./stdio.js")).startStdio(...args);

export const startWorker: typeof import("./worker.js").startWorker = async (...args) =>
  (await import("./worker.js")).startWorker(...args);

export const startDevServer: typeof import("./dev/dev-server.js").startDevServer = async (...args) =>
  (await import("./dev/dev-server.js")).startDevServer(...args);

export const writeToolTypes = async (app: LoadedApp): Promise<Problem[]> =>
  (await import("./tool-types.js")).writeToolTypes(app);

export const startKnowledgeServer: typeof import("./knowledge-server.js").startKnowledgeServer = async (...args) =>
  (await import("./knowledge-server.js")).startKnowledgeServer(...args);

export const performOrder: typeof import("./knowledge-orders.js").performOrder = async (...args) =>
  (await import("./knowledge-orders.js")).performOrder(...args);

export const checkApp: typeof import("./check/sources.js").checkApp = async (...args) =>
  (await import("./check/sources.js")).checkApp(...args);

export const checkServer: typeof import("./check/server.js").checkServer = async (...args) =>
  (await import("./check/server.js")).checkServer(...args);
