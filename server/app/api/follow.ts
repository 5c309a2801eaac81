import { describeProblem, type Logger, messageOf, type Problem } from "../../base/index.js";
import type { Catalog } from "../../mcp/index.js";
import { catalogOf, type LoadedApp, loadApp } from "../load-app.js";
import type { Settings } from "../settings.js";
import type { Code } from "./code.js";

interface Served {
  replaceCatalog(catalog: Catalog): void;
  resourceUpdated(uri: string): void;
}

/** Keeps a running server in step with its program, with one update for all the changes of a tick. */
export function follow(code: Code, settings: Settings, served: Served, log: Logger): () => void {
  let queue = Promise.resolve();
  let isDue = false;
  const update = async (): Promise<void> => {
    isDue = false;
    const last = code.loaded;
    const next = (last && relisted(last, code, settings)) ?? (await loadApp(settings));
    code.loaded = next;
    served.replaceCatalog(next.catalog);
    const known = new Set(last?.problems.map(describeProblem));
    logProblems(
      next.problems.filter((problem) => !known.has(describeProblem(problem))),
      log,
    );
  };
  const onChange = (uri?: string): void => {
    if (uri !== undefined) served.resourceUpdated(uri);
    if (uri !== undefined || isDue) return;
    isDue = true;
    queue = queue.then(update).catch((error: unknown) => log.error(messageOf(error)));
  };
  if (code.hasChanged) onChange();
  return code.watch(onChange);
}

/** The app with today's tools, unless files must be linked again or a widget built. */
function relisted(last: LoadedApp, code: Code, settings: Settings): LoadedApp | undefined {
  if (code.hasStaleLinks(last.program) || last.program.problems.some(({ severity }) => severity === "error")) {
    return undefined;
  }
  const program = code.addedTo(last.program);
  const asked = new Set([
    ...last.widgets.map(({ name }) => name),
    ...last.program.tools.map(({ options }) => options.widget),
  ]);
  if (program.tools.some(({ options }) => options.widget && !asked.has(options.widget))) return undefined;
  const catalog = catalogOf(settings, program, last.widgets);
  return { ...last, program, catalog, problems: [...program.problems, ...catalog.problems] };
}

export function logProblems(problems: readonly Problem[], log: Logger): void {
  for (const problem of problems) log[problem.severity === "error" ? "error" : "warn"](describeProblem(problem));
}
