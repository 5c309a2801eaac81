import { useMemo } from "react";
import { type Fields, failure, fieldsOf, type ToolResult } from "../host/result.js";
import { type Run, runIdOf } from "../host/runs.js";
import type { InputOf, OutputOf, ToolName } from "../tools.js";
import { useHostState } from "./use-host.js";

/** A call that has no result yet. */
export interface NoResult<Status> {
  readonly status: Status;
  readonly output?: undefined;
  readonly text?: undefined;
  readonly metadata?: undefined;
  readonly reply?: undefined;
  readonly error?: undefined;
}

export type ToolState<Output = Fields, Input = Fields, Metadata = Fields> = {
  /** The call's arguments. Undefined until the host sends them, which may wait for the user's approval. */
  readonly input: Input | undefined;
  /** The tool's name. Only some MCP Apps hosts give it. */
  readonly tool?: string;
  /** Set once the call has gone to the background, and kept after it has ended. */
  readonly run?: Run;
} & (NoResult<"pending"> | ToolResult<Output, Metadata>);

const OVERDUE = failure("No result has arrived. See the chat for the tool's reply.");

/** The call that this widget was opened for. `Output` is the output's type or a tool's name. */
export function useToolResult<
  Output extends ToolName | object = Fields,
  Input = InputOf<Output>,
  Metadata = Fields,
>(): ToolState<OutputOf<Output>, Input, Metadata> {
  const input = useHostState("input") as Input | undefined;
  const tool = useHostState("tool");
  const given = useHostState("result");
  const followed = useHostState("followed");
  const runId = runIdOf(given?.output);
  const { run, result: outcome } = (followed?.run.id === runId && followed) || {};
  const arrived = (runId ? outcome : given) as ToolResult<OutputOf<Output>, Metadata> | undefined;
  const isOverdue = useHostState("isOverdue");
  const result = arrived ?? (isOverdue && !runId ? OVERDUE : undefined);
  return useMemo(
    () => ({ input, ...(tool && { tool }), ...(run && { run }), ...(result ?? { status: "pending" }) }),
    [input, tool, run, result],
  );
}

const NO_OPTIONS = {};

/** The tool's `widgetOptions`. Empty until the server answers, and where the host drops its `_meta`. */
export function useWidgetOptions<Options = Fields>(): Partial<Options> {
  const first = useHostState("result");
  const opening = fieldsOf(first?.status === "error" ? first.errorMetadata : first?.metadata);
  return (fieldsOf((useToolResult().metadata ?? opening)?.["gptserve/options"]) ?? NO_OPTIONS) as Partial<Options>;
}
