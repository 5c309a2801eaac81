import { useCallback, useRef, useState } from "react";
import { type Fields, failure, type ToolResult, toToolResult } from "../host/result.js";
import { useHost } from "./use-host.js";
import type { NoResult } from "./use-tool-result.js";

type CallState<Output> = NoResult<"idle" | "pending"> | ToolResult<Output>;

export type ToolCaller<Output = Fields, Input = Fields> = CallState<Output> & {
  /** Never rejects: a failure or a refusal is a result whose status is "error". */
  readonly call: (input?: Input) => Promise<ToolResult<Output>>;
};

/** Calls one of the server's tools. The state is that of the latest call. */
export function useCallTool<Output = Fields, Input = Fields>(name: string): ToolCaller<Output, Input> {
  const host = useHost();
  const [state, setState] = useState<CallState<Output>>({ status: "idle" });
  const latest = useRef(0);
  const call = useCallback(
    async (input?: Input): Promise<ToolResult<Output>> => {
      const turn = ++latest.current;
      setState({ status: "pending" });
      const result = (await host.callTool(name, input ?? {}).then(toToolResult, failure)) as ToolResult<Output>;
      if (turn === latest.current) setState(result);
      return result;
    },
    [host, name],
  );
  return { ...state, call };
}
