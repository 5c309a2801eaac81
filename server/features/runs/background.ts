import type { JsonSchema } from "../../base/index.js";
import type { Middleware, ServedTool, ToolDefinition } from "../../core/index.js";
import { kindOf } from "../../runtime/index.js";
import { withWidgetMeta } from "../widgets/index.js";
import type { Runs } from "./runs.js";
import { STATUS_TOOL } from "./tools.js";

const RUNNING_SCHEMA: JsonSchema = {
  type: "object",
  properties: { runId: { type: "string" }, status: { const: "running" } },
  required: ["runId", "status"],
};

/** Whether a call may outlast the host's patience. */
export function mayBecomeRun({ tool, yields }: ServedTool): boolean {
  return yields !== "instructions" && (tool.options.background === true || !kindOf(tool).isInstant);
}

/** The definition with an output schema that also admits the answer of a call that became a run. */
export function admittingRuns(definition: ToolDefinition): ToolDefinition {
  if (!definition.outputSchema) return definition;
  const { $defs, definitions, ...own } = definition.outputSchema;
  return { ...definition, outputSchema: { type: "object", anyOf: [own, RUNNING_SCHEMA], $defs, definitions } };
}

/** Gives the call's result, or, if it is marked `background` or takes long, the id of the run that it goes on as. */
export function inBackground(runs: Runs, entry: ServedTool): Middleware {
  const { name } = entry.definition;
  return async (call, next) => {
    const { workspace: _ofThisMachine, ...caller } = call.caller;
    const request = { tool: name, args: call.args, caller };
    const answer = entry.tool.options.background
      ? await runs.enqueue(request)
      : await runs.call(request, call, ({ signal, onEvent, journal }) => next({ ...call, signal, onEvent, journal }));
    if (typeof answer !== "string") return answer;
    const text =
      `This goes on in the background as run ${answer}. Do not call ${name} again for it. ` +
      (entry.widget
        ? "The widget shows its progress and its result by itself. If you need the result, call "
        : "To get the result, call ") +
      `${STATUS_TOOL} with that runId and waitSeconds 30, until its status is no longer queued or running.`;
    const structuredContent = { runId: answer, status: "running" };
    return withWidgetMeta({ content: [{ type: "text", text }], structuredContent }, entry);
  };
}
