import type { JsonObject, JsonSchema } from "../base/index.js";
import type { LiveCall, RunControls, Runs } from "../runs/index.js";
import { checkArguments } from "../runtime/index.js";
import type { CatalogEntry } from "./catalog.js";
import type { ToolDefinition } from "./definition.js";
import { inputNeededIn, linkResult } from "./elicitation.js";
import { type CallResult, failureResult } from "./results.js";
import { isRunTool, STATUS_TOOL } from "./run-tools.js";
import { withWidgetMeta } from "./widget-results.js";

const RUNNING_SCHEMA: JsonSchema = {
  type: "object",
  properties: { runId: { type: "string" }, status: { const: "running" } },
  required: ["runId", "status"],
};

/** Whether a call may outlast the host's patience. */
export function mayBecomeRun({ tool, prompt }: CatalogEntry): boolean {
  if (isRunTool(tool) || (prompt && prompt.runs !== "own model")) return false;
  const isInstant =
    tool.kind === "echo" || (tool.kind === "handler" && tool.options.openWorld === false && tool.options.readOnly);
  return tool.options.background === true || !isInstant;
}

/** The definition as listed: its output schema also admits the answer of a call that became a run. */
export function published(entry: CatalogEntry): ToolDefinition {
  if (!entry.definition.outputSchema || !mayBecomeRun(entry)) return entry.definition;
  const { $defs, definitions, ...own } = entry.definition.outputSchema;
  return { ...entry.definition, outputSchema: { type: "object", anyOf: [own, RUNNING_SCHEMA], $defs, definitions } };
}

/** What a run that threw ends with. */
export function runFailure(error: unknown): CallResult {
  const needed = inputNeededIn(error);
  return needed ? linkResult(needed) : failureResult(error);
}

/** The call's result, or, if it is marked `background` or takes long, the id of the run that it goes on as. */
export async function callOrStart(
  runs: Runs,
  entry: CatalogEntry,
  args: JsonObject,
  live: LiveCall,
  work: (from: LiveCall & Partial<RunControls>) => Promise<CallResult>,
): Promise<CallResult> {
  if (!mayBecomeRun(entry)) return work(live);
  const { workspace: _ofThisMachine, ...caller } = live.caller;
  const request = { tool: entry.definition.name, args, caller };
  // Wrong arguments are refused now, and not by a run that fails later.
  if (entry.tool.options.background && !entry.isChat) checkArguments(entry.tool, args);
  const answer = entry.tool.options.background ? await runs.enqueue(request) : await runs.call(request, live, work);
  if (typeof answer !== "string") return answer as CallResult;
  const text =
    `This goes on in the background as run ${answer}. Do not call ${request.tool} again for it. ` +
    (entry.widget
      ? "The widget shows its progress and its result by itself. If you need the result, call "
      : "To get the result, call ") +
    `${STATUS_TOOL} with that runId and waitSeconds 30, until its status is no longer queued or running.`;
  return withWidgetMeta(
    { content: [{ type: "text", text }], structuredContent: { runId: answer, status: "running" } },
    entry,
  );
}
