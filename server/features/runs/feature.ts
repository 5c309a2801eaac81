import { type App, type Middleware, onRequests, type Parts, type ServedTool } from "../../core/index.js";
import { kindOf } from "../../runtime/index.js";
import { callerKey } from "../../transport/http/index.js";
import type { Settings } from "../settings.js";
import { admittingRuns, inBackground, mayBecomeRun } from "./background.js";
import { createRuns } from "./create.js";
import { RunResources } from "./files/resources.js";
import { runFiles } from "./files/route.js";
import { LIST_TOOL, runTools } from "./tools.js";

/** The tools that it uses may read files, even if it does not. */
function mayReadFiles({ tool }: ServedTool): boolean {
  return kindOf(tool).usesWorkspace || Object.values(tool.links).some((links) => links.length > 0);
}

export function setup(app: App<Settings>): Parts {
  const { runs, files, sync, streams } = app.shared(createRuns);
  const resources = new RunResources(files, app.baseUrl, app.log);
  const own = runTools({ runs, files: resources }).filter(
    ({ name }) => name !== LIST_TOOL || app.settings.auth === "oauth",
  );
  const addUrls: Middleware = async (call, next) => resources.withUrls(await next(call), call.caller);
  const bringFiles: Middleware = (call, next) => sync.beforeCall(call.caller).then(() => next(call));
  return {
    catalog({ entries, add }) {
      const slow = [...entries.values()].filter(mayBecomeRun);
      for (const entry of slow) entry.definition = admittingRuns(entry.definition);
      if (slow.length > 0) for (const tool of own) add(tool).isAuxiliary = true;
    },
    around(entry) {
      if (own.includes(entry.tool)) return onRequests(addUrls);
      return [
        ...(entry.widget ? [addUrls] : []),
        ...(app.store.isShared && mayReadFiles(entry) ? [bringFiles] : []),
        ...(mayBecomeRun(entry) ? [inBackground(runs, entry)] : []),
      ].map(onRequests);
    },
    resources: {
      list: (caller) => resources.list(caller),
      read: (uri, { caller }) => resources.read(uri, caller),
    },
    routes: [
      runFiles(files),
      {
        method: "get",
        path: "/runs/:runId/events",
        access: "caller",
        mounted: /^\/runs\/[\w-]{16,}\//,
        handle: (request, response, caller) =>
          streams.open(request, response, { user: caller.id, callerKey: callerKey(request, caller, app.settings) }),
      },
    ],
    async start() {
      if (app.settings.worker || app.mode === "worker") await runs.startWorking();
    },
    drain() {
      streams.close();
      return runs.close();
    },
  };
}
