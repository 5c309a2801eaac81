import { useMemo } from "react";
import { type Fields, failure, fieldsOf, type ToolResult } from "../host/result.js";
import type { InputOf, OutputOf, ToolName } from "../tools.js";
import { useHostState } from "./use-host.js";

/** A call that has no result yet. */
export interface NoResult<Status> {
  readonly status: Status;
  readonly output?: undefined;
  readonly text?: undefined;
  readonly metadata?: undefined;
  readonly error?: undefined;
}

export type ToolState<Output = Fields, Input = Fields, Metadata = Fields> = {
  /** The call's arguments. Undefined until the host sends them, which may wait for the user's approval. */
  readonly input: Input | undefined;
} & (NoResult<"pending"> | ToolResult<Output, Metadata>);

const OVERDUE = failure("No result has arrived. See the chat for the tool's reply.");

/** The call that this widget was opened for. `Output` is the output's type or a tool's name. */
export function useToolResult<
  Output extends ToolName | object = Fields,
  Input = InputOf<Output>,
  Metadata = Fields,
>(): ToolState<OutputOf<Output>, Input, Metadata> {
  const input = useHostState("input") as Input | undefined;
  const arrived = useHostState("result") as ToolResult<OutputOf<Output>, Metadata> | undefined;
  const isOverdue = useHostState("isOverdue");
  const result = arrived ?? (isOverdue ? OVERDUE : undefined);
  return useMemo(() => ({ input, ...(result ?? { status: "pending" }) }), [input, result]);
}

const NO_OPTIONS = {};

/** The tool's `widgetOptions`. Empty until the result arrives, and where the host drops its `_meta`. */
export function useWidgetOptions<Options = Fields>(): Partial<Options> {
  return (fieldsOf(useToolResult().metadata?.["gptserve/options"]) ?? NO_OPTIONS) as Partial<Options>;
}
