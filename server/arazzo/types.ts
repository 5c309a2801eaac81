import type { JsonObject, JsonSchema, Location, Problem } from "../base/index.js";
import type { Additions, Operation } from "../openapi/index.js";
import type { Criterion } from "./criteria.js";
import type { Scope } from "./expression.js";
import type { Value } from "./values.js";

/** An operation as the owner serves it. */
export interface Target {
  readonly operation: Operation;
  /** The owner's name for it. */
  readonly name: string;
  /** The arguments that a call may give. */
  schema(): JsonSchema;
}

/** What one of the `sourceDescriptions` holds. */
export interface Described {
  readonly targets?: readonly Target[];
  readonly workflows?: readonly Workflow[];
}

export interface Workflow {
  readonly id: string;
  readonly summary: string;
  readonly description: string;
  /** Its `x-gptserve`; values that are not strings are JSON. */
  readonly metadata: Readonly<Record<string, string>>;
  readonly inputs: Inputs;
  readonly outputNames: readonly string[];
  at(): Location;
  /** Filled in once all the file's workflows are known, as they may name each other. */
  plan?: Plan;
  /** Why it has no plan. */
  failure?: Problem;
}

export interface Inputs {
  readonly names: readonly string[];
  /** Those that have no default. */
  readonly required: readonly string[];
  readonly defaults: Readonly<JsonObject>;
  readonly published: JsonSchema;
  readonly whole: JsonSchema;
}

export interface Plan {
  readonly dependsOn: readonly Workflow[];
  readonly steps: readonly Step[];
  readonly outputs: Outputs;
  /** The values of `$sourceDescriptions`, `$components` and `$self`. */
  readonly constants: Scope;
}

export type Outputs = readonly (readonly [name: string, value: Value])[];

export interface Step {
  readonly id: string;
  readonly calls: OperationCall | WorkflowCall;
  readonly criteria: readonly Criterion[];
  readonly outputs: Outputs;
  readonly onSuccess: readonly Action[];
  readonly onFailure: readonly Action[];
  /** Seconds. */
  readonly timeout: number | undefined;
}

export interface OperationCall {
  readonly target: Target;
  request(scope: Scope): StepRequest;
}

export interface WorkflowCall {
  readonly workflow: Workflow;
  inputs(scope: Scope): JsonObject;
}

export interface StepRequest {
  /** The arguments of the operation's tool. */
  readonly args: JsonObject;
  readonly additions: Additions;
  readonly contentType: string | undefined;
  /** It brings its own credential, such as a token from an earlier step. */
  readonly isSigned: boolean;
  /** The value of `$request`. */
  readonly view: JsonObject;
}

export interface Action {
  readonly name: string;
  readonly type: "end" | "goto" | "retry";
  readonly criteria: readonly Criterion[];
  readonly stepId: string | undefined;
  readonly calls: WorkflowCall | undefined;
  /** Seconds. */
  readonly retryAfter: number;
  readonly retryLimit: number;
}
