import { hashOf, isObject, type JsonObject, stringifyJson, tryParseJson } from "../base/index.js";
import { type Link, linksFor, parameterNames, type Role, type Tool } from "../loader/index.js";
import type { Message } from "../model/index.js";
import type { CallOptions } from "../openapi/index.js";
import { checkArguments } from "./arguments/check.js";
import { HidingStream, Secrets } from "./credentials/secrets.js";
import type { SharedJobs } from "./credentials/shared-jobs.js";
import type { Credential } from "./credentials/vault/credential.js";
import type { ProcessServices } from "./dependencies/prepare.js";
import { hasBody } from "./kinds/shape.js";
import type { McpConnection } from "./mcp/connection.js";
import type { Daemon } from "./process/daemon.js";
import type { Pool } from "./process/pool.js";
import type { ChatState, EventDetail, Input, RunRequest, RuntimeOptions, ToolResult } from "./types.js";

/** What all calls of one runtime share. */
export interface Services extends RuntimeOptions, ProcessServices {
  readonly daemons: Pool<Daemon>;
  readonly mcpSessions: Pool<McpConnection>;
  /** The credential providers that are running. */
  readonly providerJobs: SharedJobs<Credential>;
  /** Handed over as a value so that the kinds need not import the file that dispatches to them. */
  readonly execute: (call: Call) => Promise<ToolResult>;
}

export type Runner = (call: Call) => Promise<ToolResult> | ToolResult;
/** One step of a tool's pipeline. */
export type Middleware = (call: Call, next: Runner) => Promise<ToolResult> | ToolResult;

/** A stored credential that a call used. */
export interface UsedCredential {
  readonly name: string;
  readonly context: string;
}

/** How a workflow's step calls its operation. */
export interface StepOptions extends Pick<CallOptions, "additions" | "contentType" | "keepsRedirect"> {
  /** It brings its own credential, so the user is not asked for one. */
  readonly isSigned: boolean;
  readonly hasOwnRetries: boolean;
}

export interface CallSpec {
  readonly tool: Tool;
  readonly input: Input;
  readonly role?: Role;
  /** The paused chat that this call continues. */
  readonly resumes?: ChatState;
  /** Arguments that reach a process although the tool does not declare them: ours, or those that its caller declares. */
  readonly passes?: readonly string[];
  readonly signal?: AbortSignal;
  readonly step?: StepOptions;
}

/** Input as named arguments; none when it is plain text. */
export function argumentsIn(input: string): JsonObject {
  const parsed = tryParseJson(input);
  return isObject(parsed) ? parsed : {};
}

/** One call of one tool: a node in a run's call tree. */
export class Call {
  readonly services: Services;
  readonly run: RunRequest;
  readonly parent: Call | undefined;
  /** Its path in the tree, such as "1.2.1", which is the same each time that a run takes the same course. */
  readonly id: string;
  /** Names it in the journal by what it is, not by its position, which calls that are skipped on resuming would shift. */
  readonly key: string;
  readonly depth: number;
  readonly tool: Tool;
  readonly role: Role;
  readonly resumes: ChatState | undefined;
  readonly step: StepOptions | undefined;
  /** The agents among which this call may pass a chat on. */
  readonly agents: readonly Link[];
  /** Shared by all calls of a run. */
  readonly secrets: Secrets;
  /** Variables from its credentials, and from those of the calls above it. */
  credentials: Readonly<Record<string, string>>;
  /** The stored credentials among them, outermost first. */
  usedCredentials: readonly UsedCredential[];
  /** What its context tools printed. */
  context: readonly string[] = [];
  /** Its conversation with the model so far, if it has one. */
  messages: readonly Message[];
  /** Narrowed while a time limit applies. */
  signal: AbortSignal;
  readonly #passes: readonly string[];
  #text: string | undefined;
  #args: JsonObject | undefined;
  #isChecked: boolean;
  #children = 0;
  #keys: Map<string, number> | undefined;
  #progress: HidingStream | undefined;

  constructor(services: Services, run: RunRequest, spec: CallSpec, parent?: Call) {
    this.services = services;
    this.run = run;
    this.parent = parent;
    this.id = parent ? `${parent.id}.${++parent.#children}` : "1";
    if (typeof spec.input === "string") this.#text = spec.input;
    else this.#args = spec.input;
    this.key = parent ? parent.nextKey(JSON.stringify([spec.tool.name, spec.role, this.input])) : "root";
    this.depth = (parent?.depth ?? 0) + 1;
    const own = linksFor((parent ?? spec).tool, "agent");
    // A file that only lists agents starts with the first of them.
    const onlyAgents = !parent && !hasBody(spec.tool) && !spec.tool.links.context;
    this.tool = (onlyAgents && own[0]?.tool) || spec.tool;
    this.agents = !parent || own.some(({ tool }) => tool === spec.tool) ? own : parent.agents;
    this.secrets = parent?.secrets ?? new Secrets(services.environment.secrets);
    this.credentials = parent?.credentials ?? {};
    this.usedCredentials = parent?.usedCredentials ?? [];
    this.resumes = spec.resumes;
    this.step = spec.step;
    this.messages = spec.resumes?.messages ?? [];
    this.#passes = spec.passes ?? [];
    this.role = spec.role ?? "tool";
    this.#isChecked = this.#args !== undefined && this.tool === spec.tool;
    this.signal = spec.signal ?? (parent ?? run).signal;
  }

  get input(): string {
    this.#text ??= stringifyJson(this.#args);
    return this.#text;
  }

  set input(text: string) {
    [this.#text, this.#args, this.#isChecked] = [text, undefined, false];
  }

  /** Shared with whoever made the call, so not to be changed. */
  get args(): Readonly<JsonObject> {
    this.#args ??= argumentsIn(this.input);
    return this.#args;
  }

  checkedArgs(): JsonObject {
    return this.#isChecked ? this.args : checkArguments(this.tool, this.args);
  }

  /** The stored credentials that it names itself, or else those that it inherits. */
  nearestCredentials(): readonly UsedCredential[] {
    const own = this.usedCredentials.slice(this.parent?.usedCredentials.length ?? 0);
    return own.length > 0 ? own : this.usedCredentials;
  }

  /** The names of the arguments that may reach a process from a stranger or a model. */
  accepted(): string[] {
    return [...parameterNames(this.tool), ...this.#passes];
  }

  /** This call and those above it, outermost first. */
  chain(): Call[] {
    return [...(this.parent?.chain() ?? []), this];
  }

  /** A key for the next step of this call that `description` fits. */
  nextKey(description: string): string {
    const base = hashOf(`${this.key}\n${description}`, 24);
    this.#keys ??= new Map();
    const count = (this.#keys.get(base) ?? 0) + 1;
    this.#keys.set(base, count);
    return `${base}.${count}`;
  }

  subCall(spec: CallSpec): Promise<ToolResult> {
    return this.services.execute(new Call(this.services, this.run, spec, this));
  }

  /** `detail` must hold no secret. */
  emit(detail: EventDetail): void {
    this.run.onEvent?.({ ...detail, callId: this.id, parentId: this.parent?.id, time: Date.now() });
  }

  /** Tells of new output. */
  progress(piece: string): void {
    if (!this.run.onEvent || this.providesCredential) return;
    this.#progress ??= new HidingStream(this.secrets, this.services.policy.trusted);
    const text = this.#progress.write(piece);
    if (text) this.emit({ type: "callProgress", text });
  }

  /** Whether it is a credential tool or works for one, so that its output is a secret that is not yet known as one. */
  get providesCredential(): boolean {
    return this.role === "credential" || (this.parent?.providesCredential ?? false);
  }
}
