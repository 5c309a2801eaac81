import { isObject, type JsonObject, tryParseJson } from "../base/index.js";
import type { Role, Tool } from "../loader/index.js";
import type { Message } from "../model/index.js";
import type { Daemons } from "./daemons.js";
import type { Environment } from "./environment.js";
import type { Processes } from "./process/processes.js";
import type { EventDetail, RunRequest, RuntimeOptions, ToolResult } from "./types.js";

/** What all calls of one runtime share. */
export interface Services extends RuntimeOptions {
  readonly environment: Environment;
  readonly processes: Processes;
  readonly daemons: Daemons;
  /** Handed over as a value so that the kinds need not import the file that dispatches to them. */
  readonly execute: (call: Call) => Promise<ToolResult>;
}

export interface CallSpec {
  readonly tool: Tool;
  readonly input: string;
  readonly role?: Role;
}

/** One call of one tool: a node in a run's call tree. */
export class Call {
  readonly services: Services;
  readonly run: RunRequest;
  readonly parent: Call | undefined;
  /** Its path in the tree, such as "1.2.1", which is the same each time that a run takes the same course. */
  readonly id: string;
  readonly depth: number;
  readonly tool: Tool;
  readonly role: Role;
  input: string;
  /** What its context tools printed. */
  context: readonly string[] = [];
  /** Its conversation with the model so far, if it has one. */
  messages: readonly Message[] = [];
  /** Narrowed while a time limit applies. */
  signal: AbortSignal;
  #children = 0;

  constructor(services: Services, run: RunRequest, spec: CallSpec, parent?: Call) {
    this.services = services;
    this.run = run;
    this.parent = parent;
    this.id = parent ? `${parent.id}.${++parent.#children}` : "1";
    this.depth = (parent?.depth ?? 0) + 1;
    this.tool = spec.tool;
    this.role = spec.role ?? "tool";
    this.input = spec.input;
    this.signal = (parent ?? run).signal;
  }

  /** The input as named arguments; none when it is plain text. */
  get args(): JsonObject {
    const parsed = tryParseJson(this.input);
    return isObject(parsed) ? parsed : {};
  }

  /** This call and those above it, outermost first. */
  chain(): Call[] {
    return [...(this.parent?.chain() ?? []), this];
  }

  subCall(spec: CallSpec): Promise<ToolResult> {
    return this.services.execute(new Call(this.services, this.run, spec, this));
  }

  emit(detail: EventDetail): void {
    this.run.onEvent?.({ ...detail, callId: this.id, parentId: this.parent?.id, time: Date.now() });
  }
}
