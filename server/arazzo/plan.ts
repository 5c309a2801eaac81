// Reads one workflow's steps and actions, and checks every name in them.
import { type Criterion, readCriteria } from "./criteria.js";
import { type Entry, suggest } from "./entry.js";
import type { Scope } from "./expression.js";
import { type Names, nameCheck } from "./names.js";
import { dereference, inheritingCall, operationCall, readGiven, workflowCall } from "./parameters.js";
import type { Sources } from "./sources.js";
import type { Action, Outputs, Plan, Step, Workflow } from "./types.js";
import { type NameCheck, readValue } from "./values.js";

export interface FileContext {
  readonly sources: Sources;
  readonly components: Entry;
  readonly workflows: readonly Workflow[];
  readonly constants: Scope;
}

interface Context extends FileContext {
  readonly workflow: Entry;
  readonly names: Names;
}

const TARGET_KEYS = ["operationId", "operationPath", "workflowId"];
const STEP_KEYS = [
  ...TARGET_KEYS,
  ...["stepId", "description", "parameters", "requestBody", "successCriteria", "onSuccess", "onFailure", "outputs"],
  ...["timeout", "dependsOn"],
];
const ACTION_KEYS = ["name", "type", "stepId", "workflowId", "criteria", "parameters"];

export const keysOf = (entry: Entry): string[] => entry.entries().map(([key]) => key);

export function readPlan(entry: Entry, workflow: Workflow, file: FileContext): Plan {
  const entries = new Map<string, Entry>();
  for (const step of entry.get("steps").list()) {
    const id = step.get("stepId").text();
    if (entries.has(id)) throw step.error(`two steps have the id "${id}"`, "Rename one.");
    entries.set(id, step);
  }
  if (entries.size === 0) throw entry.error("it has no steps", 'Add "steps".');
  const names: Names = {
    inputs: workflow.inputs.names,
    steps: new Map([...entries].map(([id, step]) => [id, keysOf(step.get("outputs"))])),
    workflows: file.workflows,
    constants: file.constants,
    outputs: [],
    hasReply: true,
  };
  const read = [...entries].map(([id, step]) => {
    const reads = new Map<string, Entry>();
    const context = { ...file, workflow: entry, names };
    return { step: readStep(id, step, context, (other, at) => reads.set(other, at)), entry: step, reads };
  });
  return {
    dependsOn: entry
      .get("dependsOn")
      .list()
      .map((one) => file.sources.byWorkflowId(one)),
    steps: inOrder(read),
    outputs: readOutputs(entry.get("outputs"), nameCheck(names)),
    constants: file.constants,
  };
}

function readOutputs(outputs: Entry, check: NameCheck): Outputs {
  return outputs.entries().map(([name, value]) => [name, readValue(value, check)]);
}

/** `onStep` is told of the steps whose outputs its request reads. */
function readStep(id: string, entry: Entry, context: Context, onStep: Names["onStep"]): Step {
  const { sources, components, workflow, names } = context;
  if (entry.get("channelPath").isGiven || entry.get("action").isGiven) {
    throw entry.error(
      `the step "${id}" is for AsyncAPI, which is not supported`,
      "Use operations of OpenAPI documents.",
    );
  }
  entry.expectKeys(STEP_KEYS);
  const [key, other] = TARGET_KEYS.filter((one) => entry.get(one).isGiven);
  if (!key || other) throw entry.error(`the step "${id}" must have exactly one of ${TARGET_KEYS.join(", ")}`);
  const given = [
    ...readGiven(workflow.get("parameters"), components, true),
    ...readGiven(entry.get("parameters"), components),
  ];
  const before = nameCheck({ ...names, hasReply: false, onStep });
  const named = entry.get(key);
  const calls =
    key === "workflowId"
      ? workflowCall(sources.byWorkflowId(named), given, entry, before)
      : operationCall(
          key === "operationId" ? sources.byOperationId(named) : sources.byOperationPath(named),
          given,
          entry,
          before,
        );
  const inner = "workflow" in calls ? calls.workflow.outputNames : [];
  if ("workflow" in calls && entry.get("requestBody").isGiven) {
    throw entry
      .get("requestBody")
      .error("a step that calls a workflow has no body", 'Give its inputs under "parameters".');
  }
  const after = nameCheck({ ...names, outputs: [...inner, ...keysOf(entry.get("outputs"))] });
  const actions = (own: string, kind: "successActions" | "failureActions"): Action[] => {
    const read = (list: Entry): Action[] =>
      list.list().map((one) => readAction(dereference(one, components, kind), kind, context, after));
    const first = read(entry.get(own));
    return [
      ...first,
      ...read(workflow.get(kind)).filter(({ name }) => !name || !first.some((one) => one.name === name)),
    ];
  };
  const timeout = entry.get("timeout").optionalNumber();
  if (timeout && "workflow" in calls)
    entry
      .get("timeout")
      .warn("a timeout has no effect on a step that calls a workflow", "Put it on that workflow's steps.");
  return {
    id,
    calls,
    criteria: readCriteria(entry.get("successCriteria"), after),
    outputs: readOutputs(entry.get("outputs"), nameCheck({ ...names, outputs: inner })),
    onSuccess: actions("onSuccess", "successActions"),
    onFailure: actions("onFailure", "failureActions"),
    timeout: timeout ? timeout / 1000 : undefined,
  };
}

function readAction(entry: Entry, kind: string, { sources, components, names }: Context, check: NameCheck): Action {
  const mayRetry = kind === "failureActions";
  entry.expectKeys(mayRetry ? [...ACTION_KEYS, "retryAfter", "retryLimit"] : ACTION_KEYS);
  const type = entry.get("type").oneOf<Action["type"]>(mayRetry ? ["end", "goto", "retry"] : ["end", "goto"]);
  const stepId = type === "end" ? undefined : entry.get("stepId").optionalText();
  const named = entry.get("workflowId");
  const workflow = type !== "end" && named.isGiven ? sources.byWorkflowId(named) : undefined;
  if (stepId !== undefined && !names.steps.has(stepId)) {
    throw entry.get("stepId").error(`there is no step "${stepId}"`, suggest(stepId, names.steps.keys()));
  }
  if (stepId === undefined ? type === "goto" && !workflow : workflow) {
    throw entry.error(`a ${type} action must have either a stepId or a workflowId`);
  }
  const given = readGiven(entry.get("parameters"), components);
  const criteria: Criterion[] = readCriteria(entry.get("criteria"), check);
  return {
    name: entry.get("name").optionalText() ?? "",
    type,
    criteria,
    stepId,
    calls: workflow && (given.length > 0 ? workflowCall(workflow, given, entry, check) : inheritingCall(workflow)),
    retryAfter: entry.get("retryAfter").optionalNumber() ?? 0,
    retryLimit: entry.get("retryLimit").optionalNumber() ?? 1,
  };
}

interface ReadStep {
  readonly step: Step;
  readonly entry: Entry;
  /** The steps whose outputs its request reads, and where. */
  readonly reads: ReadonlyMap<string, Entry>;
}

/** The file's order, except that a step comes after those in its `dependsOn`. */
function inOrder(steps: readonly ReadStep[]): Step[] {
  const byId = new Map(steps.map((one) => [one.step.id, one]));
  // After a jump or a retry, a step may well read the outputs of a later one.
  const mayGoBack = steps.some(({ step }) => [...step.onSuccess, ...step.onFailure].some(({ stepId }) => stepId));
  const mayReorder = !mayGoBack && steps.some(({ entry }) => entry.get("dependsOn").isGiven);
  const [ordered, open] = [new Set<Step>(), new Set<Step>()];
  const place = ({ step, entry, reads }: ReadStep): void => {
    if (ordered.has(step)) return;
    if (open.has(step)) throw entry.error(`the step "${step.id}" depends on itself`, "Break the circle.");
    open.add(step);
    const declared = entry
      .get("dependsOn")
      .list()
      .map((one) => [one.text(), one] as const);
    for (const [id, at] of [...declared, ...(mayReorder ? reads : [])]) {
      const other = byId.get(id);
      if (other) place(other);
      else if (id.startsWith("$"))
        throw at.error(
          "a step can depend only on steps of its own workflow",
          "Put the other workflow in this workflow's dependsOn.",
        );
      else throw at.error(`there is no step "${id}"`, suggest(id, byId.keys()));
    }
    for (const [id, at] of mayGoBack ? [] : reads) {
      const other = byId.get(id);
      if (other && !ordered.has(other.step)) {
        throw at.error(
          `the step "${step.id}" reads the outputs of "${id}", which has not run by then`,
          "Change their order.",
        );
      }
    }
    ordered.add(step);
  };
  steps.forEach(place);
  return [...ordered];
}
