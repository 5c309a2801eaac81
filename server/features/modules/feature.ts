import { describeProblem, messageOf } from "../../base/index.js";
import { type App, logProblems, type Parts } from "../../core/index.js";
import type { Program } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import { promptsIn, resourcesIn, templatesIn } from "./provided.js";
import type { Registry } from "./registry.js";

/** Serves what programs define with `createServer()`, and keeps a running server in step with them. */
export function setup(app: App<Settings>): Parts {
  let ofFiles: Program | undefined;
  let isOwnChange = false;
  let unwatch: (() => void) | undefined;
  const registries = (): Registry[] => app.settings.code?.registries ?? [];

  /** One update for all the changes of a tick. */
  function onChange(uri?: string): void {
    if (uri !== undefined) app.announce({ uri });
    if (uri !== undefined || isOwnChange) return;
    isOwnChange = true;
    const known = new Set(app.catalog.problems.map(describeProblem));
    app.load().then(
      ({ problems }) =>
        logProblems(
          problems.filter((problem) => !known.has(describeProblem(problem))),
          app.log,
        ),
      (error: unknown) => app.log.error(messageOf(error)),
    );
  }

  return {
    async load(options, next) {
      const { code } = app.settings;
      const unchanged = isOwnChange && ofFiles && code?.canReuse(ofFiles) ? ofFiles : undefined;
      isOwnChange = false;
      ofFiles = unchanged ?? (await next({ ...options, functionNamed: code?.named }));
      return code?.addedTo(ofFiles) ?? ofFiles;
    },
    catalog: ({ entries }) => app.settings.code?.serves(entries),
    resources: resourcesIn(registries),
    templates: () => templatesIn(registries()),
    prompts: () => promptsIn(registries()),
    // The SDKs spend time in each request on what is declared, so only a server with code of its own declares these.
    capabilities: { logging: {}, completions: {} },
    start() {
      if (app.settings.code?.hasChanged) onChange();
      unwatch = app.settings.code?.watch(onChange);
    },
    drain: () => unwatch?.(),
  };
}
