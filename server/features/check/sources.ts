import type { Problem } from "../../base/index.js";
import type { App, ServedTool } from "../../core/index.js";
import { displayName, entriesOf, labelsOf } from "../../loader/index.js";
import { handOffOf } from "../prompts/index.js";
import { screenFindings } from "../screens/index.js";
import type { Settings } from "../settings.js";
import { createWidgetSet } from "../widgets/index.js";
import { checkDefinition, checkStatus, noDescription } from "./definitions.js";
import { checkFields } from "./fields.js";
import { error, type Finding, warning } from "./finding.js";
import { checkCredentials, checkInterpreter } from "./needs.js";
import { checkWidgetHosts } from "./widget-hosts.js";
import { checkWidgetOptions } from "./widget-options/index.js";

/** The problems of loading that have a code of their own. */
const CODES = Object.entries({
  "reference-unresolved": /there is no tool or file|has no tool "/,
  "schema-invalid": /JSON Schema|its outputSchema must/,
  "entry-point": /^the entry point (?:of|icon) /,
  "widget-size": /size of a widget's page/,
  "credential-missing": /needs the variable \w+, which is not set/,
  "screen-invalid": /"screens[."]/,
  "too-many-tools": /more than ChatGPT chooses well among/,
});

/** Loads the app as `serve` would, and calls no tool. */
export async function checkApp(app: App<Settings>): Promise<Finding[]> {
  const { settings } = app;
  const catalog = await app.load();
  const { program, problems, entries: served } = catalog;
  const built = app.shared(createWidgetSet);
  const entries = [...served.values()];
  const tools = new Set(entries.map(({ tool }) => tool));
  for (const tool of tools) for (const link of Object.values(tool.links).flat()) tools.add(link.tool);
  const stageOf = (problem: Problem): string =>
    program.problems.includes(problem) ? "source" : built.problems.includes(problem) ? "widget" : "catalog";
  return [
    ...[...problems, ...(await screenFindings(app))].map((problem) => ({
      ...problem,
      code: CODES.find(([, pattern]) => pattern.test(problem.message))?.[0] ?? `load-${stageOf(problem)}`,
      fix: problem.fix ?? "Correct or remove it.",
    })),
    ...(entries.length > 0
      ? []
      : [error("no-tools", "there is no tool to serve", "Run gptserve init, or name a source.")]),
    ...entries.flatMap((entry) => [...checkEntry(entry, settings)].map((one) => ({ ...one, at: entry.tool.at() }))),
    ...[...tools].flatMap(checkInterpreter),
    ...(await checkFields([...tools])),
    ...(await checkWidgetOptions(catalog, built.widgets)),
    ...(await checkCredentials([...tools], app.vault).finally(() => app.store.close())),
    ...built.widgets.flatMap((widget) => [...checkWidgetHosts(widget)]),
  ];
}

function* checkEntry(entry: ServedTool, settings: Settings): Generator<Finding> {
  const { tool, definition, yields } = entry;
  const { name } = definition;
  const { options, kind } = tool;
  yield* checkDefinition(definition, settings);
  yield* checkStatus(name, "invoking", options.invoking);
  yield* checkStatus(name, "invoked", options.invoked);
  // An operation's name is seldom the owner's to choose, so only a clash is worth a word.
  const labels = labelsOf(tool, entriesOf(settings));
  const written =
    kind === "operation" ? displayName(tool).replace(/[^\w-]+/g, "_") : (labels.name ?? displayName(tool));
  if (name !== written && !(kind === "operation" && written.length > 64)) {
    const fix = "Give it a unique name of up to 64 letters, digits, _ and -.";
    yield warning("name-changed", `"${displayName(tool)}" is served as "${name}"`, fix);
  }
  if (!tool.description && !labels.description) yield noDescription(name);
  if (kind !== "operation" && kind !== "handler" && (options.readOnly ?? options.destructive) === undefined) {
    if (!definition.annotations.readOnlyHint) {
      const fix = 'Add "Metadata: readOnly: true", or "Metadata: destructive:" with true or false.';
      yield warning("annotations-missing", `"${name}" counts as destructive, so ChatGPT asks before each call`, fix);
    }
  }
  if (yields === "instructions") {
    const obstacle = handOffOf(entry)?.obstacle;
    const outcome = obstacle ? `cannot run, as ${obstacle}` : "is handed to the calling one";
    const make = obstacle ? error : warning;
    yield make("model-missing", `"${name}" has no model, and ${outcome}`, "Set OPENAI_API_KEY.");
  }
}
