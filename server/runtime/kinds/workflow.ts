import { setTimeout as sleep } from "node:timers/promises";
import { type Answer, type Host, type Step, type StepRequest, WorkflowRun } from "../../arazzo/index.js";
import { GptserveError, LONGEST_TIMER, messageOf, scrubber, stringifyJson } from "../../base/index.js";
import { isReadOnly, type ReplyHead, type Tool, type ToolOf } from "../../loader/index.js";
import { stepArguments } from "../arguments/step-arguments.js";
import type { Call } from "../call.js";
import { InputNeeded } from "../credentials/vault/links.js";
import { withinBudget } from "../results/budget.js";
import { ApiRefusal, bodyOf } from "../results/reply.js";
import { withUsefulHeaders } from "../results/useful-headers.js";
import { journalled } from "../steps/journal.js";
import type { ToolResult } from "../types.js";

/** A criterion such as `$statusCode == 302`, or the pattern `^302$`. */
const EXPECTS_REDIRECT = /^\^?30[12378]|\$statusCode\s*==\s*30[12378]\b/;

/** Runs an Arazzo workflow. Each request is a nested call, and so has its own credentials and place in the journal. */
export async function runWorkflow(call: Call, tool: ToolOf<"workflow">): Promise<ToolResult> {
  const { limits, policy } = call.services;
  /** Credentials that steps brought along. They are no secrets of the run, since later steps must still read them. */
  const tokens = new Set<string>();
  let last: ToolResult = { text: "" };
  let extent: ReplyHead | undefined;
  const host: Host = {
    limits,
    signal: call.signal,
    async send(target, request, step) {
      const operation = tool.operations.get(target);
      if (!operation) throw new GptserveError("unavailable", `"${target.name}" did not load`);
      for (const { value } of request.isSigned ? request.additions.values : []) tokens.add(value.replace(/^\w+ /, ""));
      const [output, answer] = await sendStep(call, operation, request, step);
      last = output;
      extent = extentOf(output, operation, request);
      return answer;
    },
    wait: (seconds) => wait(call, seconds),
    checkInputs: ({ id, inputs }, given) =>
      stepArguments({ ...tool, name: id, validationSchema: () => inputs.whole }, given),
    writes: (target) => !isReadOnly(tool.operations.get(target) ?? tool),
  };
  const run = new WorkflowRun(host);
  const outputs = await run.run(tool.workflow, call.checkedArgs()).catch((error: unknown) => {
    if (!(error instanceof GptserveError) || error === call.signal.reason) throw error;
    const message = scrubber([...tokens])(error.message);
    if (!(error.cause instanceof InputNeeded)) throw new GptserveError(error.code, message);
    const again = run.hasWritten ? " Calling the tool again repeats them." : "";
    throw new InputNeeded(message + again, error.cause.link, !run.hasWritten);
  });
  if (!outputs && last.media) return last;
  const text = outputs ? stringifyJson(outputs) : (last.whole ?? last.text);
  if (policy.trusted && !call.parent) return { text };
  return { ...withinBudget(text, { parameters: [] }, limits), ...(!outputs && extent && { reply: extent }) };
}

/**
 * What a reply's headers say of the rows that it lacks, or a model would take one page for all of them. The arguments
 * for the next page are the operation's, which the workflow does not take.
 */
function extentOf({ reply, text }: ToolResult, tool: Tool, { args }: StepRequest): ReplyHead | undefined {
  if (!reply?.url || tool.kind !== "operation") return undefined;
  const { useful = {} } = withUsefulHeaders(reply, text, { tool, args, url: reply.url });
  const counts = Object.entries(useful).filter(([key]) => /^(?:total|totalPages|page)$/.test(key));
  const hasNext = Object.keys(useful).some((key) => key.startsWith("next"));
  if (counts.length === 0 && !hasNext) return undefined;
  const note = hasNext && { note: "This is one page, and the API has more." };
  return { status: reply.status, headers: {}, useful: { ...Object.fromEntries(counts), ...note } };
}

async function sendStep(call: Call, tool: Tool, request: StepRequest, step: Step): Promise<[ToolResult, Answer]> {
  const { additions, contentType, isSigned } = request;
  const bodyKey = additions.body && tool.kind === "operation" ? tool.operation.body?.key : undefined;
  if (bodyKey && curates(tool, bodyKey)) {
    throw new GptserveError("invalid", `the owner hides or fills in a field of the body of "${tool.name}"`, {
      fix: "Write the payload as a mapping, not as text.",
    });
  }
  let refusal: string | undefined;
  const output = await call
    .subCall({
      tool: step.timeout ? withTimeout(tool, step.timeout) : tool,
      input: stepArguments(tool, request.args, bodyKey),
      step: {
        additions,
        keepsRedirect: step.criteria.some(({ text }) => EXPECTS_REDIRECT.test(text)),
        contentType,
        isSigned,
        hasOwnRetries: step.onFailure.some(({ type }) => type === "retry"),
      },
    })
    .catch((error: unknown) => {
      if (!(error instanceof ApiRefusal)) throw error;
      refusal = messageOf(error);
      return error.output;
    });
  if (!output.reply) throw new GptserveError("failed", `"${tool.name}" gave no reply`);
  const { status, headers, url } = output.reply;
  // A file goes into a later step's body, or into the outputs, as operations take one.
  const [file] = output.media ?? [];
  const body = file ? `data:${file.mimeType};base64,${file.data}` : bodyOf(output);
  return [output, { status, headers, url, body, refusal }];
}

function curates(tool: Tool, argument: string): boolean {
  const { hidden = [], defaults = [] } = (tool.kind === "operation" && tool.curation) || {};
  return [...hidden, ...defaults.map(({ path }) => path)].some(([key]) => key === argument);
}

const withTimeout = (tool: Tool, timeout: number): Tool => ({ ...tool, options: { ...tool.options, timeout } });

/** A step of the run, so that a resumed run does not wait again. */
async function wait(call: Call, seconds: number): Promise<void> {
  if (seconds === 0) return;
  const { signal, tool, services } = call;
  const allowed = Math.min(tool.options.timeout ?? services.limits.commandTimeout, LONGEST_TIMER / 1000);
  if (seconds > allowed) {
    const reason = `it can be tried again in ${Math.ceil(seconds)} s, which is longer than the workflow may take`;
    throw new GptserveError("limit", reason, { fix: "Call it again then." });
  }
  await journalled(call, { key: call.nextKey("wait"), kind: "state", repeatable: true }, "wait", async () => {
    await sleep(seconds * 1000, undefined, { signal }).catch(() => signal.throwIfAborted());
    return true;
  });
}
