import { useMemo } from "react";
import type { Fields, ToolResult } from "../host/result.js";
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

/** The call that this widget was opened for. */
export function useToolResult<Output = Fields, Input = Fields, Metadata = Fields>(): ToolState<
  Output,
  Input,
  Metadata
> {
  const input = useHostState("input") as Input | undefined;
  const result = useHostState("result") as ToolResult<Output, Metadata> | undefined;
  return useMemo(() => ({ input, ...(result ?? { status: "pending" }) }), [input, result]);
}
