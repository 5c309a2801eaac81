import { useCallback, useRef, useState } from "react";
import { type Fields, failure, type ToolResult, toToolResult } from "../host/result.js";
import type { InputOf, OutputOf, ToolName, Tools } from "../tools.js";
import { useHost } from "./use-host.js";
import type { NoResult } from "./use-tool-result.js";

type CallState<Output> = NoResult<"idle" | "pending"> | ToolResult<Output>;
type Arguments<Input> = Record<never, never> extends Input ? [input?: Input] : [input: Input];

export type ToolCaller<Output = Fields, Input = Fields> = CallState<Output> & {
  /** Never rejects: a failure or a refusal is a result whose status is "error". */
  readonly call: (...input: Arguments<Input>) => Promise<ToolResult<Output>>;
};

/** Calls tools whose names are known only at run time. A call never rejects. */
export function useToolCaller(): (name: string, input?: object) => Promise<ToolResult> {
  const host = useHost();
  return useCallback((name, input) => host.callTool(name, input ?? {}).then(toToolResult, failure), [host]);
}

/** Calls one of the server's tools. The state is that of the latest call. */
export function useCallTool<Name extends keyof Tools>(name: Name): ToolCaller<OutputOf<Name>, InputOf<Name>>;
export function useCallTool<Output = Fields, Input = Fields>(name: ToolName): ToolCaller<Output, Input>;
export function useCallTool(name: string): ToolCaller {
  const callTool = useToolCaller();
  const [state, setState] = useState<CallState<Fields>>({ status: "idle" });
  const latest = useRef(0);
  const call = useCallback(
    async (input?: Fields): Promise<ToolResult> => {
      const turn = ++latest.current;
      setState({ status: "pending" });
      const result = await callTool(name, input);
      if (turn === latest.current) setState(result);
      return result;
    },
    [callTool, name],
  );
  return { ...state, call };
}
