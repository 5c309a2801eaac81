import type { RunEvent } from "../../../server/runtime/types.js";
import { runIdOf } from "../../kit/host/runs.js";
import type { Call } from "../types.js";
import { useRun } from "./use-run.js";

export interface Followed extends Call {
  /** Set if the call became a run. Its result is then the run's, and missing until the run ends. */
  readonly runId?: string;
  readonly events?: readonly RunEvent[];
}

export function useFollowed(call: Call | undefined): Followed | undefined {
  const runId = runIdOf(call?.result?.structuredContent);
  const { events, end } = useRun(runId);
  if (!call || !runId) return call;
  const milliseconds = (events.at(-1)?.time ?? 0) - (events[0]?.time ?? 0);
  return { ...call, runId, events, result: end?.result, milliseconds };
}
