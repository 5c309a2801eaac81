import { linksFor, type Role, type Tool } from "../loader/index.js";
import type { Call, Runner } from "./call.js";
import { withCredentials } from "./credentials/resolve.js";
import { kindOf } from "./kinds/index.js";
import { catchChatFinish, finishOnMark, pauseChat } from "./steps/chat.js";
import { confirmFirst } from "./steps/confirm.js";
import { withContext } from "./steps/context.js";
import { applyFilters } from "./steps/filters.js";
import { journalStep } from "./steps/journal.js";
import { observe } from "./steps/observe.js";
import { withTimeLimit } from "./steps/time-limit.js";
import type { ToolResult } from "./types.js";

const pipelines = new WeakMap<Tool, Runner>();

/** Runs one call, or one turn of a chat, from its first event to its last. */
export function execute(call: Call): Promise<ToolResult> {
  let pipeline = pipelines.get(call.tool);
  if (!pipeline) {
    pipeline = compose(call.tool);
    pipelines.set(call.tool, pipeline);
  }
  return observe(call, pipeline);
}

/** The steps that this tool needs, outermost first, around the runner of its kind. */
function compose(tool: Tool): Runner {
  const kind = kindOf(tool);
  const has = (role: Role): boolean => linksFor(tool, role).length > 0;
  const steps = [
    (has("input") || has("output")) && applyFilters,
    has("credential") && kind.takesCredentials && withCredentials,
    (has("context") || kind.mayFinishChat) && catchChatFinish,
    // The model loop gathers context before each request, and pauses a chat by itself.
    has("context") && !kind.usesModel && withContext,
    kind.needsConfirmation && confirmFirst,
    tool.settings.chat && !kind.usesModel && pauseChat,
    kind.printsChatFinish && finishOnMark,
    kind.isJournalled && journalStep(kind.isRepeatable),
    kind.isTimed && withTimeLimit,
  ];
  return steps.reduceRight<Runner>((next, step) => (step ? (call) => step(call, next) : next), kind.run);
}
