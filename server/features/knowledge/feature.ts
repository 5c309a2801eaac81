import { join } from "node:path";
import { displayPath, PACKAGE_ROOT } from "../../base/index.js";
import type { App, Parts } from "../../core/index.js";
import type { Settings } from "../settings.js";
import { createWidgetSet } from "../widgets/index.js";
import type { Library } from "./library.js";
import { originalsRoute } from "./originals.js";
import { knowledgeTools, PASSAGES_WIDGET } from "./tools.js";

export function setup(app: App<Settings>): Parts {
  const { settings, store } = app;
  const isServed = settings.knowledge.length > 0 && app.mode !== "run";
  let opened: Promise<Library> | undefined;
  const library = (): Promise<Library> => {
    opened ??= import("./library.js").then(({ Library }) => new Library(app));
    return opened;
  };
  const always: Parts = {
    shims: { knowledge: join(PACKAGE_ROOT, "dist/server/features/knowledge/cli/shim.js") },
    relay: async (request, call) =>
      (await import("./cli/actions.js")).performRelayed(request, { ...call, settings, store }),
    routes: [originalsRoute(library)],
  };
  if (!isServed) return always;
  app.shared(createWidgetSet).alsoWanted.add(PASSAGES_WIDGET);
  const tools = knowledgeTools(library);
  return {
    ...always,
    tools: () => tools,
    notes: () => [`Documents: ${settings.knowledge.map(displayPath).join(", ")}`],
    async start() {
      await (await library()).check();
      // A worker reads the folders only once a run searches them.
      if (app.mode !== "worker") (await library()).start();
    },
    close: async () => (await opened?.catch(() => undefined))?.close(),
  };
}
