// Follows a workflow's steps and actions. The host sends the requests, so this knows nothing of HTTP or credentials.
import {
  GptserveError,
  type JsonObject,
  type Limits,
  overLimit,
  requestedWait,
  shorten,
  tryParseJson,
} from "../base/index.js";
import { firstUnmet } from "./criteria.js";
import type { Scope } from "./expression.js";
import { inheritingCall } from "./parameters.js";
import type { Action, Outputs, Plan, Step, StepRequest, Target, Workflow, WorkflowCall } from "./types.js";

export interface Answer {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  readonly url: string | undefined;
  /** What the operation says of a status of 400 or above. */
  readonly refusal: string | undefined;
}

export interface Host {
  readonly limits: Limits;
  readonly signal: AbortSignal;
  /** Gives the reply whatever its status, and throws if there is none. */
  send(target: Target, request: StepRequest, step: Step): Promise<Answer>;
  wait(seconds: number): Promise<void>;
  checkInputs(workflow: Workflow, inputs: JsonObject): JsonObject;
  writes(target: Target): boolean;
}

/** One workflow's turn in a run. */
interface Frame {
  readonly plan: Plan;
  readonly inputs: JsonObject;
  readonly steps: JsonObject;
  /** Put before a step's id in messages: the ids of the inner workflows that lead to it. */
  readonly prefix: string;
  readonly depth: number;
}

interface Attempt {
  /** What its criteria and actions see. */
  readonly scope: Scope;
  readonly outputs: JsonObject | undefined;
  readonly failure: StepFailure | undefined;
  readonly answer: Answer | undefined;
}

/** A failure that `onFailure` may act on. Any other error ends the run. */
class StepFailure extends GptserveError {
  /** False when trying again cannot help, or may do a thing twice. */
  readonly mayRetry: boolean;

  constructor(message: string, mayRetry: boolean) {
    super("failed", message);
    this.mayRetry = mayRetry;
  }
}

export class WorkflowRun {
  readonly #host: Host;
  /** The value of `$workflows`. */
  readonly #workflows: JsonObject = Object.create(null);
  readonly #finished = new Set<Workflow>();
  /** How often each step that writes was accepted by its API. */
  readonly #effects = new Map<string, number>();
  #last: { readonly answer: Answer; readonly scope: Scope } | undefined;
  #current = "";
  #count = 0;

  constructor(host: Host) {
    this.#host = host;
  }

  get hasWritten(): boolean {
    return this.#effects.size > 0;
  }

  /** The workflow's outputs; undefined if it declares none. */
  async run(workflow: Workflow, inputs: JsonObject): Promise<JsonObject | undefined> {
    try {
      return await this.#enter(workflow, inputs, "", 1);
    } catch (error) {
      if (!(error instanceof GptserveError) || (this.#host.signal.aborted && error.code !== "limit")) throw error;
      const reason =
        error instanceof StepFailure ? error.message : `stopped at the step "${this.#current}": ${error.message}`;
      const effects = [...this.#effects].map(([step, times]) => (times > 1 ? `${step}, ${times} times` : step));
      const done =
        effects.length > 0
          ? `These steps had already taken effect: ${effects.join("; ")}.`
          : "No earlier step had changed anything.";
      const code = error.code === "invalid" ? "failed" : error.code;
      throw new GptserveError(code, `the workflow "${workflow.id}" ${reason}\n${done}`, { cause: error });
    }
  }

  async #enter(workflow: Workflow, given: JsonObject, prefix: string, depth: number): Promise<JsonObject | undefined> {
    const { plan } = workflow;
    if (!plan) throw new GptserveError("unavailable", `the workflow "${workflow.id}" did not load`);
    const inputs = { ...workflow.inputs.defaults, ...given };
    const frame: Frame = { plan, inputs, steps: Object.create(null), prefix, depth };
    this.#workflows[workflow.id] = { inputs };
    for (const other of plan.dependsOn) {
      if (!this.#finished.has(other)) await this.#call(inheritingCall(other), this.#scopeOf(frame), frame);
    }
    let handedOver: JsonObject | undefined;
    let index = 0;
    for (let step = plan.steps[0]; step; step = plan.steps[index]) {
      const [action, scope] = await this.#settle(step, frame);
      // A goto does not come back, so it nests no deeper.
      if (action?.calls) handedOver = await this.#call(action.calls, scope, { ...frame, prefix: "", depth: depth - 1 });
      index = action ? plan.steps.findIndex(({ id }) => id === action.stepId) : index + 1;
    }
    const own = valuesOf(plan.outputs, { ...this.#last?.scope, ...this.#scopeOf(frame) });
    const outputs = plan.outputs.length > 0 ? { ...handedOver, ...own } : handedOver;
    this.#workflows[workflow.id] = { inputs, outputs };
    this.#finished.add(workflow);
    return outputs;
  }

  #call({ workflow, inputs }: WorkflowCall, scope: Scope, { prefix, depth }: Frame): Promise<JsonObject | undefined> {
    const { limits } = this.#host;
    if (depth >= limits.maxCallDepth) throw overLimit("the nesting of workflows", "maxCallDepth", limits);
    return this.#enter(
      workflow,
      this.#host.checkInputs(workflow, inputs(scope)),
      `${prefix}${workflow.id}.`,
      depth + 1,
    );
  }

  /** Runs a step, with its retries. Gives the `end` or `goto` that follows, if any. */
  async #settle(step: Step, frame: Frame): Promise<[Action | undefined, Scope]> {
    const retries = new Map<Action, number>();
    for (let attempts = 1; ; attempts++) {
      const { scope, outputs, failure, answer } = await this.#attempt(step, frame);
      const isOpen = (action: Action): boolean =>
        action.type !== "retry" || (failure?.mayRetry === true && (retries.get(action) ?? 0) < action.retryLimit);
      const action = (failure ? step.onFailure : step.onSuccess).find(
        (one) => isOpen(one) && firstUnmet(one.criteria, scope) === undefined,
      );
      if (!failure || action?.type === "goto") {
        // Not before a retry, which must send the same request, and may read this step's last good outputs.
        if (outputs) frame.steps[step.id] = { outputs };
        return [action, scope];
      }
      if (action?.type !== "retry") {
        throw attempts > 1 ? new StepFailure(`${failure.message}\nIt was tried ${attempts} times.`, true) : failure;
      }
      retries.set(action, (retries.get(action) ?? 0) + 1);
      const asked = answer && requestedWait((name) => answer.headers[name]);
      await this.#host.wait(asked === undefined ? action.retryAfter : asked / 1000);
      if (action.calls) await this.#call(action.calls, scope, frame);
      const first = frame.plan.steps.find(({ id }) => id === action.stepId && id !== step.id);
      if (first) {
        const prepared = await this.#attempt(first, frame);
        if (prepared.failure) throw prepared.failure;
        frame.steps[first.id] = { outputs: prepared.outputs };
      }
    }
  }

  async #attempt(step: Step, frame: Frame): Promise<Attempt> {
    const { limits, signal } = this.#host;
    const { calls } = step;
    const name = frame.prefix + step.id;
    const failed = (reason: string, mayRetry = true): StepFailure =>
      new StepFailure(`failed at the step "${name}": ${reason}`, mayRetry);
    this.#current = name;
    if (++this.#count > limits.maxWorkflowSteps) throw overLimit("this run", "maxWorkflowSteps", limits);
    const before = this.#scopeOf(frame);
    const earlier = this.#last;
    let inner: JsonObject | undefined;
    let failure: StepFailure | undefined;
    try {
      if ("workflow" in calls) inner = await this.#call(calls, before, frame);
      else await this.#send(calls.target, calls.request(before), step, name);
    } catch (error) {
      if (!(error instanceof GptserveError) || signal.aborted) throw error;
      const endsRun =
        ["input_needed", "aborted", "cancelled"].includes(error.code) ||
        (error.code === "limit" && "workflow" in calls);
      if (endsRun) throw error;
      failure =
        error instanceof StepFailure
          ? error
          : failed(error.message, error.code === "unavailable" || error.code === "limit");
    }
    const last = this.#last === earlier ? undefined : this.#last;
    if (!last) return { scope: before, outputs: undefined, failure, answer: undefined };
    const { answer } = last;
    const outputs = valuesOf(step.outputs, { ...before, ...last.scope, outputs: inner });
    const steps = { ...frame.steps, [step.id]: { outputs } };
    const scope = { ...before, ...last.scope, steps, outputs: { ...inner, ...outputs } };
    const unmet = failure ? undefined : firstUnmet(step.criteria, scope);
    if (unmet !== undefined) {
      const body = answer.body && `:\n${shorten(answer.body, 8000)}`;
      failure = failed(`${unmet} does not hold. ${answer.refusal ?? `The API answered HTTP ${answer.status}${body}`}`);
    } else if (step.criteria.length === 0 && "target" in calls && answer.refusal) failure = failed(answer.refusal);
    return { scope, outputs, failure, answer };
  }

  async #send(target: Target, request: StepRequest, step: Step, name: string): Promise<void> {
    const answer = await this.#host.send(target, request, step);
    const { status, headers, body, url } = answer;
    const { method, path } = target.operation;
    const isText = /^text\/|xml/i.test(headers["content-type"] ?? "") && !/^\s*[[{]/.test(body);
    const json = isText ? undefined : tryParseJson(body);
    const response = { header: headers, body: json === undefined ? body || undefined : json };
    this.#last = { answer, scope: { statusCode: status, method, url, request: request.view, response } };
    if (status >= 400 || !this.#host.writes(target)) return;
    const effect = `"${name}" (${method} ${path})`;
    this.#effects.set(effect, (this.#effects.get(effect) ?? 0) + 1);
  }

  #scopeOf({ plan, inputs, steps }: Frame): Scope {
    return { ...plan.constants, inputs, steps, workflows: this.#workflows };
  }
}

/** An output that needs a missing value is left out, as a step may have been skipped. */
function valuesOf(outputs: Outputs, scope: Scope): JsonObject {
  const pairs = outputs.map(([name, value]) => {
    try {
      return [name, value(scope)];
    } catch (error) {
      if (error instanceof GptserveError && error.code === "not_found") return [name, undefined];
      throw error;
    }
  });
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}
