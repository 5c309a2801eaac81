import type { JsonObject } from "../../base/index.js";
import type { Caller, Journal, RunEvent } from "../../runtime/index.js";

export type RunStatus = "queued" | "running" | "succeeded" | "failed" | "cancelled";

/** All that is needed to carry out a call on any machine. */
export interface StoredRequest {
  /** The name as served. */
  readonly tool: string;
  readonly args: JsonObject;
  readonly caller: Omit<Caller, "workspace">;
}

export interface CallSummary {
  readonly id: string;
  readonly parentId?: string;
  readonly tool: string;
  readonly state: "running" | "done" | "failed";
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly tokens?: number;
}

export interface Progress {
  readonly message: string;
  readonly calls: readonly CallSummary[];
}

export interface Run {
  readonly id: string;
  readonly user: string;
  readonly tool: string;
  readonly status: RunStatus;
  readonly request: StoredRequest;
  readonly progress: Progress;
  /** An MCP result. */
  readonly result?: JsonObject;
  readonly createdAt: number;
  readonly updatedAt: number;
}

export interface RunRef {
  readonly id: string;
  readonly caller: Caller;
  readonly createdAt: number;
}

export interface RunHooks {
  beforeRun?(run: RunRef): Promise<void>;
  /** After each tool step of a stored run, before the step counts as finished. */
  afterStep?(run: RunRef): Promise<void>;
  onSweep?(): Promise<void>;
}

/** What a call needs in order to be a run. */
export interface RunControls {
  readonly caller: Caller;
  readonly signal: AbortSignal;
  readonly journal: Journal;
  readonly onEvent: (event: RunEvent) => void;
}

/** It only wakes workers. The run's own row says who holds it, so an add may be repeated or lost. */
export interface RunQueue {
  add(runId: string): Promise<void>;
  consume(work: (runId: string) => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

export function hasEnded(status: RunStatus): boolean {
  return status !== "queued" && status !== "running";
}
