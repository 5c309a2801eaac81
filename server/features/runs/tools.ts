import { setTimeout as sleep } from "node:timers/promises";
import { GptserveError, type JsonObject } from "../../base/index.js";
import type { CallResult } from "../../core/index.js";
import { type Handler, type HandlerContext, handlerTool, type Tool } from "../../loader/index.js";
import type { FilesOfRun, RunResources } from "./files/resources.js";
import type { Runs } from "./runs.js";
import { hasEnded, type Run } from "./types.js";

export const STATUS_TOOL = "gptserve_run_status";
export const LIST_TOOL = "gptserve_run_list";
const POLL_MS = 200;
/** Below the minute after which hosts give up. */
const LONGEST_WAIT = 45;

export interface RunToolParts {
  readonly runs: Runs;
  readonly files: RunResources;
}

export function runTools(parts: RunToolParts): Tool[] {
  const runId = { type: "string" };
  const answering =
    (answer: (parts: RunToolParts, args: JsonObject, context: HandlerContext) => Promise<CallResult>): Handler =>
    async (args, context) => {
      const mcp = await answer(parts, args, context);
      return { text: mcp.content.flatMap(({ text }) => text ?? []).join("\n"), mcp };
    };
  return [
    handlerTool({
      name: STATUS_TOOL,
      description: "Gives a background run's status and progress, and its result once it has ended.",
      properties: {
        runId,
        waitSeconds: { type: "number", minimum: 0, description: `Wait up to ${LONGEST_WAIT} s for the end.` },
      },
      options: { openWorld: false, title: "Run status", readOnly: true, required: ["runId"] },
      handle: answering(status),
    }),
    handlerTool({
      name: "gptserve_run_cancel",
      description: "Stops a background run.",
      properties: { runId },
      options: { openWorld: false, title: "Cancel a run", idempotent: true, required: ["runId"] },
      handle: answering(cancel),
    }),
    handlerTool({
      name: LIST_TOOL,
      description: "Lists the user's latest background runs.",
      properties: {},
      options: { openWorld: false, title: "List runs", readOnly: true, scopes: [] },
      handle: answering(list),
    }),
  ];
}

async function ownRun(runs: Runs, id: unknown, { caller }: HandlerContext): Promise<Run> {
  const run = await runs.table.get(String(id));
  if (run?.user === caller.id) return run;
  throw new GptserveError("not_found", "there is no such run", { fix: "Check the runId; old runs expire." });
}

async function status(
  parts: RunToolParts,
  { runId, waitSeconds = 0 }: JsonObject,
  context: HandlerContext,
): Promise<CallResult> {
  const deadline = Date.now() + Math.min(Number(waitSeconds), LONGEST_WAIT) * 1000;
  for (;;) {
    const run = await ownRun(parts.runs, runId, context);
    if (hasEnded(run.status) || Date.now() >= deadline) return statusResult(run, await parts.files.ofRun(run.id));
    await sleep(POLL_MS, undefined, { signal: context.signal });
  }
}

async function cancel(parts: RunToolParts, { runId }: JsonObject, context: HandlerContext): Promise<CallResult> {
  await parts.runs.cancel((await ownRun(parts.runs, runId, context)).id);
  return status(parts, { runId }, context);
}

async function list({ runs }: RunToolParts, _args: JsonObject, { caller }: HandlerContext): Promise<CallResult> {
  const found = await runs.table.list({ user: caller.id, limit: 50 });
  const summaries = found.map(({ id, tool, status, createdAt }) => ({
    runId: id,
    tool,
    status,
    createdAt: new Date(createdAt).toISOString(),
  }));
  const structuredContent = { runs: summaries };
  return { content: [{ type: "text", text: JSON.stringify(structuredContent) }], structuredContent };
}

function statusResult({ id, tool, status, progress, result: stored }: Run, { files, content }: FilesOfRun): CallResult {
  const { _meta, ...result } = (stored ?? { content: [] }) as CallResult;
  const doing = progress.message && ` (${progress.message})`;
  const text = hasEnded(status)
    ? `The run of ${tool} ${status === "cancelled" ? "was cancelled." : `${status}:`}`
    : `The run of ${tool} is ${status}${doing}. Call ${STATUS_TOOL} again with waitSeconds 30.`;
  return {
    content: [{ type: "text", text }, ...result.content, ...content],
    structuredContent: {
      runId: id,
      status,
      tool,
      progress: { message: progress.message },
      result: stored && result,
      files,
    },
    _meta: { "gptserve/calls": progress.calls, "gptserve/resultMeta": _meta },
  };
}
